"""Scheme text to data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction


class CompileError(Exception):
    """A mistake in the program. Its arguments are the place, as `line:column`, and the message."""


@dataclass(frozen=True)
class Symbol:
    name: str


@dataclass(frozen=True)
class Char:
    code: int


@dataclass
class Vector:
    items: "list[Datum]"


@dataclass
class List:
    """`tail` is what follows the dot, and is no list. The prelude's lists have no place."""

    items: "list[Datum]"
    tail: "Datum | None" = None
    place: str = ""


Datum = Symbol | Char | Vector | List | str | bytes | bool | int | float | Fraction

TOKEN = re.compile(
    r"""\s+|;[^\n]*|(?P<token>\#\||\#;|\#\(|\#u8\(|,@|[][()'`,]|"(?:\\.|[^"\\])*"|\|[^|]*\||"""
    r"""(?:\#\\.|[^][\s()'`,";])[^][\s()";]*)""",
    re.DOTALL,
)
COMMENT_MARK = re.compile(r"#\||\|#")
ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]+);|[ \t]*\n[ \t]*|(.))")
ESCAPES = {"a": "\a", "b": "\b", "n": "\n", "r": "\r", "t": "\t", None: ""}
PREFIXES = {"'": "quote", "`": "quasiquote", ",": "unquote", ",@": "unquote-splicing"}
CHARS = {"null": 0, "alarm": 7, "backspace": 8, "tab": 9, "newline": 10, "return": 13, "escape": 27, "space": 32}
CHARS |= {"delete": 127}
WORDS: dict[str, Datum] = {"#t": True, "#true": True, "#f": False, "#false": False}
WORDS |= {"+inf.0": float("inf"), "-inf.0": float("-inf"), "+nan.0": float("nan")}
RADIXES = {"#b": 2, "#o": 8, "#d": 10, "#x": 16}


def make_list(items: list[Datum], tail: Datum | None, place: str) -> Datum:
    """Joins a tail that is a list to the items, so that `(a . (b))` is `(a b)`."""
    if isinstance(tail, List):
        return List(items + tail.items, tail.tail, place)
    return List(items, tail, place) if items or tail is None else tail


def atom(token: str) -> Datum:
    if token.startswith('"'):
        return ESCAPE.sub(lambda it: chr(int(it[1], 16)) if it[1] else ESCAPES.get(it[2], it[2]), token[1:-1])
    if token.startswith("#\\"):
        name = token[2:]
        return Char(ord(name) if len(name) == 1 else CHARS[name] if name in CHARS else int(name.removeprefix("x"), 16))
    if token in WORDS:
        return WORDS[token]
    if token.startswith("#"):
        return int(token[2:], RADIXES[token[:2].lower()])
    if re.fullmatch(r"[+-]?\d+(/\d+)?", token):
        number = Fraction(token)
        return number.numerator if number.denominator == 1 else number
    if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", token):
        return float(token)
    return Symbol(token.strip("|"))


def tokens(text: str) -> Iterator[tuple[str, str]]:
    """Gives each token with its place, and then an empty one."""
    start, line = 0, 1
    while True:
        place = f"{line}:{start - text.rfind(chr(10), 0, start)}"
        if not (found := TOKEN.match(text, start)):
            break
        end, depth = found.end(), int(found["token"] == "#|")
        if found["token"] and not depth:
            yield found["token"], place
        while depth and (mark := COMMENT_MARK.search(text, end)):
            end, depth = mark.end(), depth + (1 if mark[0] == "#|" else -1)
        if depth:
            break
        start, line = end, line + text.count("\n", start, end)
    if start < len(text):
        raise CompileError(place, "this is never closed")
    yield "", place


def read(text: str, *, has_places: bool) -> list[Datum]:
    stream = tokens(text)

    def until(close: str, opened: str) -> list[Datum]:
        items: list[Datum] = []
        while (found := next(stream))[0] != close:
            if not found[0]:
                raise CompileError(opened, "this is never closed")
            if found[0] == "#;":
                datum(*next(stream))
            else:
                items.append(datum(*found))
        return items

    def datum(token: str, place: str) -> Datum:
        kept = place if has_places else ""
        if token in ("(", "["):
            match until(")" if token == "(" else "]", place):
                case [*items, Symbol("."), tail] if items:
                    return make_list(items, tail, kept)
                case items:
                    return List(items, None, kept)
        if token == "#(":
            return Vector(until(")", place))
        if token == "#u8(":
            items = until(")", place)
            if len(octets := [it for it in items if isinstance(it, int) and 0 <= it < 256]) < len(items):
                raise CompileError(place, "a bytevector holds integers from 0 to 255")
            return bytes(octets)
        if token in PREFIXES:
            return List([Symbol(PREFIXES[token]), datum(*next(stream))], None, kept)
        if token in ("", ")", "]"):
            raise CompileError(place, "expected a datum")
        try:
            return atom(token)
        except (KeyError, ValueError, ZeroDivisionError):
            raise CompileError(place, f"cannot read `{token}`") from None

    return until("", "")
