"""Compares lines with the pattern that a page shows, in which `...` is a wildcard."""

import difflib
import re

ANY = "..."


def tidy(lines: list[str]) -> list[str]:
    """Without the white space at the ends, which a page cannot show."""
    return "\n".join(line.rstrip() for line in lines).rstrip().splitlines()


def line_matches(pattern: str, line: str) -> bool:
    return re.fullmatch(".*".join(map(re.escape, pattern.split(ANY))), line) is not None


def without_numbers(line: str) -> str:
    """Also without the padding that lines them up. Digits in a word or a place stay."""
    return " ".join(re.sub(r"(?<![\w:.])\d+(?:[.,]\d+)*(?![\w:])", "0", line).split())


def matches(patterns: list[str], lines: list[str], varies: str = "") -> bool:
    if "numbers" in varies:
        patterns, lines = list(map(without_numbers, patterns)), list(map(without_numbers, lines))
    if "rows" in varies:
        return all(matches([ANY, pattern, ANY], lines) for pattern in patterns if pattern)
    lines = tidy(lines)
    # How many lines the patterns so far can have taken.
    taken = {0}
    for pattern in tidy(patterns):
        if not taken:
            break
        if pattern.strip() == ANY:
            taken = set(range(min(taken), len(lines) + 1))
        else:
            taken = {count + 1 for count in taken if count < len(lines) and line_matches(pattern, lines[count])}
    return len(lines) in taken


def occurs(patterns: list[str], lines: list[str]) -> bool:
    """An excerpt may be indented less than its file is."""
    return matches([ANY, *(pattern.strip() for pattern in patterns), ANY], [line.strip() for line in lines])


def as_patterns(patterns: list[str], lines: list[str]) -> list[str]:
    """The lines, with each that fits a pattern replaced by it."""
    wild = [pattern for pattern in tidy(patterns) if ANY in pattern and pattern.strip() != ANY]
    return [next((pattern for pattern in wild if line_matches(pattern, line)), line) for line in tidy(lines)]


def difference(patterns: list[str], lines: list[str]) -> str:
    changes = list(difflib.unified_diff(tidy(patterns), as_patterns(patterns, lines), lineterm=""))[2:]
    shown = ["(- the page, + what was printed)", *changes[:80]]
    return "".join(f"\n    {line}" for line in shown if not line.startswith("@@"))
