"""Small edits of any project."""

from __future__ import annotations

import re
from pathlib import Path

from timing import Timer, read

COMMENT = re.compile(r"\(\*.*?\*\)|#(?=\s)[^\n]*", re.DOTALL)
FUNCTION = re.compile(r"(?m)^([ \t]*)fun\b.*(?:\n\1[ \t]+\S.*)*")
# A string in an expression, or a number that is added or subtracted.
LITERAL = re.compile(r'(?:[=(,^]|=>)\s*"(?=[A-Za-z ][^"\n]*")|[-+] ?(?=[1-9])')


def edited(text: str, is_faulty: bool = False) -> str | None:
    """The text with another digit in a literal of the middle function that has one, or with a type error there."""
    code = COMMENT.sub(lambda comment: re.sub(r"[^\n]", " ", comment[0]), text)
    found = (LITERAL.search(code, *function.span()) for function in FUNCTION.finditer(code))
    places = [literal.end() for literal in found if literal]
    if not places:
        return None
    at = places[len(places) // 2]
    fault = '" + 1 + "' if text[at - 1] == '"' else '"" + '
    return f"{text[:at]}{fault if is_faulty else 1}{text[at:]}"


def spread_edits(timer: Timer, main: Path, folder: Path, count: int) -> dict[Path, str]:
    """Edits of the project's own files, evenly spread in the order in which they start."""
    files = dict.fromkeys((main.parent / module["source"]).resolve() for module in timer.modules(main))
    own = [file for file in files if file.is_file() and file.is_relative_to(folder)]
    edits = [(file, text) for file in own if (text := edited(read(file)))]
    count = min(count, len(edits))
    return dict(edits[(2 * index + 1) * len(edits) // (2 * count)] for index in range(count))
