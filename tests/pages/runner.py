"""Takes the blocks of one page in order, and does with each what its kind asks for."""

import os
import re
import shutil
import time
from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pages import slow
from pages.markdown import ROOT, Block, Failure, Page
from pages.matching import ANY, as_patterns, difference, matches, occurs, tidy
from pages.shell import PATIENCE, Command, Shell, commands
from pages.syntax import PARSERS

MODC_KINDS = ("sml", "mod", "mlb", "core")


@dataclass
class Options:
    modc: Path
    runs_slow: bool
    slow_limit: float | None
    outside: Path | None
    blesses: bool


@cache
def doctested_pages() -> set[Path]:
    return {
        (source.parent / name).resolve()
        for source in ROOT.glob("crates/*/src/*.rs")
        for name in re.findall(r'#!?\[doc = include_str!\("(.*?)"\)\]', source.read_text(encoding="utf-8"))
    }


def environment(scratch: Path, options: Options) -> dict[str, str]:
    """The caller's, without what would change the output of a command."""
    unwanted = re.compile(r"MODC_(?!CACHE_DIR)|MAKE|MFLAGS|CLICOLOR|SML_LIB|DEBUGINFOD|BASH_ENV")
    kept = {name: value for name, value in os.environ.items() if not unwanted.match(name)}
    return kept | {
        "PATH": f"{scratch / 'bin'}:{os.environ['PATH']}:{scratch / 'installed/bin'}",
        "REPOSITORY": str(ROOT),
        "OUTSIDE": str(options.outside or scratch / "outside"),
        "CARGO_INSTALL_ROOT": str(scratch / "installed"),
        "LC_ALL": "C.UTF-8",
    }


class Runner:
    def __init__(self, page: Page, scratch: Path, options: Options) -> None:
        self.page = page
        self.scratch = scratch
        self.options = options
        self.shell = Shell(scratch / "page", environment(scratch, options), scratch / "shell")
        self.failures: list[Failure] = []
        self.counts: Counter[str] = Counter()
        self.seconds = 0.0
        self.unused: dict[Path, Block] = {}
        """The programs that were written since the last command."""
        self.blessed: list[tuple[slice, list[str]]] = []

    def run(self) -> None:
        start = time.monotonic()
        if any(block.kind != "text" for block in self.page.blocks):
            (self.scratch / "bin").mkdir()
            (self.scratch / "bin/modc").symlink_to(self.options.modc)
            (self.scratch / "bin/tiny").symlink_to(self.options.modc.with_name("tiny"))
            built = shutil.ignore_patterns(".modc", "a.out", "target", "__pycache__")
            shutil.copytree(ROOT / "examples", self.shell.folder / "examples", ignore=built)
        for block in self.page.blocks:
            try:
                self.take(block)
            except Failure as failure:
                self.failures.append(failure)
            finally:
                self.shell.stop_jobs()
        self.failures += [Failure(block.line, f"no command uses {path.name}") for path, block in self.unused.items()]
        for place, lines in reversed(self.blessed):
            self.page.lines[place] = lines
        if self.blessed:
            self.page.path.write_text("\n".join(self.page.lines) + "\n", encoding="utf-8")
        self.seconds = time.monotonic() - start

    def take(self, block: Block) -> None:
        name, original = block.notes.get("file", block.heading), block.notes.get("excerpt")
        if not block.is_closed:
            raise Failure(block.line, "this block is never closed")
        if original:
            self.compare(block, original, block.lines)
        if name and "/" in name and (ROOT / name).is_file():
            self.compare(block, name, block.lines[1:])
        elif name:
            self.write(block, name)
        elif original or block.kind == "text":
            pass
        elif block.kind in ("console", "sh"):
            self.play(block)
        elif block.kind in MODC_KINDS:
            self.check_alone(block)
        elif block.kind in PARSERS:
            self.parse(block)
        elif block.kind == "rust" and self.page.path in doctested_pages():
            self.counts["blocks left to rustdoc"] += 1
        else:
            raise Failure(block.line, f"nothing tests a block of the kind `{block.kind}`; see tests/docs --help")

    def compare(self, block: Block, name: str, lines: list[str]) -> None:
        if not (ROOT / name).is_file():
            raise Failure(block.line, f"the repository has no {name}")
        original = (ROOT / name).read_text(encoding="utf-8").splitlines()
        for count in range(1, len(lines) + 1):
            if not occurs(lines[:count], original):
                raise Failure(block.line + len(block.lines) - len(lines) + count, f"{name} does not go on like this")
        self.counts["excerpts compared"] += 1

    def write(self, block: Block, name: str) -> None:
        path = (self.shell.folder / name).resolve()
        if not path.is_relative_to(self.scratch):
            raise Failure(block.line, f"{name} is outside the scratch folder")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(block.text, encoding="utf-8")
        self.counts["files written"] += 1
        if block.kind in PARSERS and block.kind != "c":
            return self.parse(block)
        if path in self.unused:
            self.failures.append(Failure(self.unused[path].line, f"no command uses {name} before it is replaced"))
        self.unused[path] = block
        # An import spells a file's name in another case, and without underscores. Make and Ninja know their files.
        others = "".join(other.text for other in self.page.blocks if other is not block)
        if (
            block.kind in (*MODC_KINDS, "c")
            and path.stem.replace("_", "").lower() not in others.replace("_", "").lower()
        ):
            raise Failure(block.line, f"nothing else on the page mentions {name}")

    def parse(self, block: Block) -> None:
        try:
            PARSERS[block.kind](block.text)
        except (ValueError, SyntaxError, OSError) as error:
            raise Failure(block.line, f"this does not parse: {error}") from error
        self.counts["blocks parsed"] += 1

    def check_alone(self, block: Block) -> None:
        # It lies among the page's files, so that it can import those.
        path = self.shell.folder / f"block{block.line}.{block.kind}"
        module = re.search(r"^module (\S+)", block.text, re.MULTILINE)
        if block.kind == "core" and module:
            path = self.shell.folder / f"block{block.line}" / f"{module[1]}.core"
            path.parent.mkdir()
        path.write_text(block.text, encoding="utf-8")
        outcome = self.shell.run(Command(block.line, f"modc check '{path}'"))
        path.unlink()
        if outcome.status != 0:
            raise Failure(block.line, "this does not pass `modc check`" + difference([], outcome.printed))
        self.unused.clear()
        self.counts["blocks checked"] += 1

    def play(self, block: Block) -> None:
        steps, shell = commands(block), self.shell
        limit: float | None = PATIENCE
        self.unused.clear()
        is_at_root, needs_more = any(map(slow.is_slow, steps)), "needs" in block.notes
        if is_slow := is_at_root or needs_more:
            self.failures += [failure for step in steps for failure in slow.check(step, self.options.modc)]
            is_possible = not needs_more or self.options.outside is not None
            possible = [step for step in steps if is_possible and not slow.installs(step)]
            self.counts["commands that need more than the repository"] += len(steps) - len(possible)
            if not self.options.runs_slow:
                self.counts["slow commands not run"] += len(possible)
                return
            steps, limit = possible, self.options.slow_limit
        if is_at_root:
            shell = Shell(ROOT, environment(self.scratch, self.options), self.scratch / f"shell{block.line}")
        for step, following in zip(steps, [*(step.text for step in steps[1:]), ""]):
            outcome = shell.run(step, limit)
            if outcome.status is None and is_slow:
                self.counts["slow commands cut short"] += 1
                print(f"{self.page.path.name}:{step.line}: note: `{step.text}` was cut short", flush=True)
                continue
            self.counts["commands run"] += 1
            is_compared = block.kind == "console"
            may_fail = "$?" in following or any(line.strip() not in ("", ANY) for line in outcome.expected)
            if outcome.status is None:
                fault = "does not end"
            elif is_compared and not matches(outcome.expected, outcome.printed, step.varies):
                fault = "prints something else"
                if self.options.blesses and not step.varies and outcome.expected == tidy(step.shown):
                    first = step.line + step.text.count("\n")
                    lines = [(block.indent + line).rstrip() for line in as_patterns(step.shown, outcome.printed)]
                    self.blessed.append((slice(first, first + len(step.shown)), lines))
                    fault += ", which the page now shows"
            elif outcome.status != 0 and not may_fail:
                fault = f"ends with status {outcome.status}"
            else:
                continue
            self.failures.append(
                Failure(step.line, f"`{step.text}` {fault}{difference(outcome.expected, outcome.printed)}")
            )
        shell.stop_jobs()
