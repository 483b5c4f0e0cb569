"""Scopes, and the hygienic macros of `syntax-rules`.

A template's own identifiers are renamed at each use. A renamed identifier that nothing binds means what its original
does where the macro was defined.
"""

from dataclasses import dataclass, field

from reader import CompileError, Datum, List, Symbol, Vector, make_list
from tree import Variable


@dataclass(frozen=True)
class Renamed(Symbol):
    original: Symbol
    scope: "Scope"
    use: object


@dataclass(eq=False)
class Scope:
    parent: "Scope | None"
    meanings: "dict[Symbol, Meaning]" = field(default_factory=dict)

    def find(self, name: Symbol) -> "Meaning | str":
        """Gives the bare name if it is not bound."""
        scope: Scope | None = self
        while scope and not (scope.meanings and name in scope.meanings):
            scope = scope.parent
        if scope:
            return scope.meanings[name]
        return name.scope.find(name.original) if isinstance(name, Renamed) else name.name


# What each pattern variable matched, in a list for each ellipsis around it.
Match = Datum | list["Match"]
Matches = dict[Symbol, Match]


def symbols(datum: Datum | None) -> list[Symbol]:
    match datum:
        case List(items, tail):
            return [name for item in (*items, tail) for name in symbols(item)]
        case Vector(items):
            return symbols(List(items))
    return [datum] if isinstance(datum, Symbol) else []


@dataclass(eq=False)
class Macro:
    ellipsis: str
    literals: list[Datum]
    rules: list[Datum]
    scope: Scope

    def expand(self, form: List, scope: Scope) -> Datum:
        for rule in self.rules:
            match rule:
                case List([List([_, *items], tail), template]):
                    found: Matches = {}
                    if self.match(List(items, tail), List(form.items[1:], form.tail), scope, found):
                        return self.fill(template, found, form.place, object())
        raise CompileError(form.place, f"this fits no rule of `{symbols(form)[0].name}`")

    def is_ellipsis(self, datum: Datum) -> bool:
        return isinstance(datum, Symbol) and datum.name == self.ellipsis

    def match(self, pattern: Datum, form: Datum, scope: Scope, found: Matches) -> bool:
        match pattern, form:
            case Symbol(), _ if pattern in self.literals:
                return isinstance(form, Symbol) and scope.find(form) == self.scope.find(pattern)
            case Symbol(name), _:
                found |= {} if name == "_" else {pattern: form}
                return True
            case Vector(patterns), Vector(items):
                return self.match(List(patterns), List(items), scope, found)
            case List(), _:
                return self.match_list(pattern, form if isinstance(form, List) else List([], form), scope, found)
        return type(pattern) is type(form) and pattern == form

    def match_list(self, pattern: List, form: List, scope: Scope, found: Matches) -> bool:
        patterns, items = pattern.items, form.items
        for at in (at for at, after in enumerate(patterns[1:]) if self.is_ellipsis(after)):
            end = max(at, len(items) - len(patterns[at + 2 :]))
            rounds: list[Matches] = [{} for _ in items[at:end]]
            if not all(self.match(patterns[at], item, scope, it) for item, it in zip(items[at:], rounds, strict=False)):
                return False
            names = (name for name in symbols(patterns[at]) if name.name not in ("_", self.ellipsis))
            found |= {name: [it[name] for it in rounds] for name in names if name not in self.literals}
            patterns, items = patterns[:at] + patterns[at + 2 :], items[:at] + items[end:]
            break
        rest = make_list(items[len(patterns) :], form.tail, form.place)
        return (
            len(items) >= len(patterns)
            and all(self.match(*pair, scope, found) for pair in zip(patterns, items, strict=False))
            and (
                rest == List([], None, form.place)
                if pattern.tail is None
                else self.match(pattern.tail, rest, scope, found)
            )
        )

    def fill(self, template: Datum, found: Matches, place: str, use: object) -> Datum:
        match template:
            case Symbol(name):
                matched = found.get(template, Renamed(name, template, self.scope, use))
                if isinstance(matched, list):
                    raise CompileError(place, f"`{name}` needs an ellipsis in the macro's template")
                return matched
            case List([first, escaped], None) if self.is_ellipsis(first):
                return Macro("", [], [], self.scope).fill(escaped, found, place, use)
            case List(items, tail):
                end = None if tail is None else self.fill(tail, found, place, use)
                return make_list(self.fill_items(items, found, place, use), end, place)
            case Vector(items):
                return Vector(self.fill_items(items, found, place, use))
        return template

    def fill_items(self, templates: list[Datum], found: Matches, place: str, use: object) -> list[Datum]:
        parts: list[tuple[Datum, list[Matches]]] = []
        for template in templates:
            if parts and self.is_ellipsis(template):
                repeated, rounds = parts.pop()
                parts.append((repeated, [inner for outer in rounds for inner in repetitions(repeated, outer)]))
            else:
                parts.append((template, [found]))
        return [self.fill(template, it, place, use) for template, rounds in parts for it in rounds]


def repetitions(template: Datum, found: Matches) -> list[Matches]:
    lists = {name: matched for name in symbols(template) if isinstance(matched := found.get(name), list)}
    return [found | dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=False)]


# A keyword means its own symbol.
Meaning = Variable | Macro | Symbol
