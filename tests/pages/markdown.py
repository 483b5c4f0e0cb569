"""The blocks, headings and links of a Markdown page."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import unquote

ROOT = Path(__file__).resolve().parents[2]

FENCE = re.compile(r"( *)(`{3,}|~{3,})([^`]*)")
NOTE = re.compile(r"\s*<!-- (file|excerpt|needs|varies): (.+?) -->\s*")
FILE_NAME = re.compile(r"(?:#|;+|//|--|\(\*|/\*) ([\w./-]*\w\.\w+|(?:[\w./-]+/)?Makefile)(?: \*[)/])?")
LINK = re.compile(r"\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)")


class Failure(Exception):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line
        self.message = message


@dataclass
class Block:
    kind: str
    line: int
    """That of the opening fence, from 1."""
    indent: str
    lines: list[str]
    notes: dict[str, str]
    is_closed: bool = False

    @property
    def text(self) -> str:
        return "".join(line + "\n" for line in self.lines)

    @property
    def heading(self) -> str | None:
        """The file name in its first line."""
        named = self.lines and self.kind not in ("console", "text") and FILE_NAME.fullmatch(self.lines[0])
        return named[1] if named else None


class Page:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines = path.read_text(encoding="utf-8").splitlines()
        self.blocks: list[Block] = []
        self.prose: list[tuple[int, str]] = []
        notes: dict[str, str] = {}
        fence = ""
        for number, line in enumerate(self.lines, 1):
            if fence and line.strip() == fence:
                self.blocks[-1].is_closed, fence = True, ""
            elif fence:
                self.blocks[-1].lines.append(line.removeprefix(self.blocks[-1].indent))
            elif opening := FENCE.fullmatch(line):
                self.blocks.append(Block(re.split("[ ,]", opening[3].strip())[0], number, opening[1], [], notes))
                fence, notes = opening[2], {}
            elif note := NOTE.fullmatch(line):
                notes[note[1]] = note[2]
            elif line.strip():
                self.prose.append((number, line))
                notes = {}


@cache
def anchors(path: Path) -> set[str]:
    """The anchors that GitHub gives a page's headings."""
    seen: Counter[str] = Counter()
    for _, line in Page(path).prose:
        if heading := re.fullmatch(r"#+ +(.*)", line):
            title = re.sub(r"\]\([^)]*\)", "", heading[1])
            seen[re.sub(r"[^\w -]", "", title.strip().lower()).replace(" ", "-")] += 1
    return {f"{name}-{index}" if index else name for name, count in seen.items() for index in range(count)}


def broken_links(page: Page) -> Iterator[Failure]:
    for number, line in page.prose:
        for inline, defined in LINK.findall(re.sub(r"(`+).*?\1", "code", line)):
            link = inline or defined
            # The latter is a path to a Rust item, in a page that rustdoc shows.
            if re.match(r"\w+:", link) or "::" in link:
                continue
            name, _, anchor = unquote(link).partition("#")
            target = (page.path.parent / name).resolve() if name else page.path
            if not target.exists():
                yield Failure(number, f"the link to {link} leads to no file")
            elif anchor and target.suffix == ".md" and anchor not in anchors(target):
                yield Failure(number, f"the link to {link} leads to no heading")
