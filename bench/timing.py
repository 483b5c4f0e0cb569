"""What the benchmarks share."""

from __future__ import annotations

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parent.parent


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float
    output: bytes
    busy: float
    """The share of the processors that it kept at work."""


@dataclass(frozen=True)
class Timer:
    modc: str
    flags: list[str]
    library_cache: Path
    runs: int
    cpu_time: bool

    def execute(self, command: Sequence[str], folder: Path, stdin: Path | None = None) -> Cost:
        environment = {**os.environ, "MODC_CACHE_DIR": str(self.library_cache)}
        with tempfile.TemporaryFile() as said, open(stdin or os.devnull, "rb") as given:
            start = time.perf_counter()
            child = subprocess.Popen(command, cwd=folder, env=environment, stdin=given, stdout=said, stderr=said)
            _, status, usage = os.wait4(child.pid, 0)
            elapsed = time.perf_counter() - start
            child.returncode = os.waitstatus_to_exitcode(status)
            said.seek(0)
            output = said.read()
            if child.returncode != 0:
                ending = output.decode(errors="replace")[-2000:]
                sys.exit(f"error: `{shlex.join(command)}` ended with status {child.returncode}\n{ending}")
        used = usage.ru_utime + usage.ru_stime
        busy = used / elapsed / len(os.sched_getaffinity(0))
        return Cost(used if self.cpu_time else elapsed, usage.ru_maxrss / 1024, output, busy)

    def build(self, main: Path, *more: str) -> Cost:
        return self.execute([self.modc, "build", main.name, "-o", "a.out", *self.flags, *more], main.parent)

    def cold(self, main: Path) -> Cost:
        shutil.rmtree(main.parent / ".modc", ignore_errors=True)
        return self.build(main)

    def modules(self, main: Path) -> list[dict[str, Any]]:
        """Builds, and gives the modules of the report."""
        report = main.parent / "report.json"
        self.build(main, "--report", str(report))
        return list(json.loads(report.read_text())["modules"])

    def compiled(self, main: Path) -> list[str]:
        """Builds, and gives the modules that had code generated."""
        return [module["name"] for module in self.modules(main) if module["status"] == "compiled"]

    def rebuild(self, main: Path, edits: Mapping[Path, str]) -> tuple[Cost, int]:
        """The best build after the files get these texts, and how many modules undoing that compiles."""
        costs = []
        for _ in range(self.runs):
            with applied(edits):
                costs.append(self.build(main))
            compiled = self.compiled(main)
        return min(costs), len(compiled)

    def using(self, modc: str) -> Timer:
        """The same for another compiler."""
        return replace(self, modc=executable(modc, "modc"))


@contextmanager
def applied(edits: Mapping[Path, str]) -> Iterator[None]:
    """Gives the files these texts for a while."""
    originals = {file: file.read_bytes() for file in edits}
    for file, text in edits.items():
        file.write_bytes(text.encode("latin-1"))
    yield
    for file, original in originals.items():
        file.write_bytes(original)


def read(file: Path) -> str:
    """A source file's text, which `applied` writes back byte for byte."""
    return file.read_bytes().decode("latin-1")


def executable(given: str | None, name: str) -> str:
    """The program that the user gave, or else a release build of this checkout's."""
    if given is not None:
        return os.path.abspath(shutil.which(given) or sys.exit(f"error: cannot run {given}"))
    packages = ["-p", "modc", "-p", "modc-testgen"]
    command = ["cargo", "build", "--release", *packages, "--message-format", "json-render-diagnostics"]
    cargo = subprocess.run(command, cwd=REPOSITORY, stdout=subprocess.PIPE, text=True, check=False)
    if cargo.returncode != 0:
        sys.exit(f"error: cargo could not build {name}")
    messages = (json.loads(line) for line in cargo.stdout.splitlines())
    return next(str(m["executable"]) for m in messages if m.get("executable") and m["target"]["name"] == name)


def parse_arguments(parser: argparse.ArgumentParser, scratch: Path) -> tuple[argparse.Namespace, Timer]:
    parser.epilog = "Arguments after -- go to `modc build`."
    parser.add_argument("--modc", help="the compiler to measure (default: build the release one)")
    parser.add_argument("-n", "--runs", type=int, default=3, help="take the best of this many runs (default: 3)")
    parser.add_argument("--cpu", action="store_true", help="measure user plus system time, not elapsed time")
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    options = parser.parse_args(words[:split])
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    modc = executable(options.modc, "modc")
    return options, Timer(modc, words[split + 1 :], scratch / "library", options.runs, options.cpu)


def print_table(header: Sequence[str], body: Sequence[Sequence[str]]) -> None:
    widths = [max(len(cell) for cell in column) for column in zip(header, *body)]
    rule = ["-" * widths[0]] + ["-" * (width - 1) + ":" for width in widths[1:]]
    for line in [header, rule, *body]:
        padded = [line[0].ljust(widths[0])] + [cell.rjust(width) for cell, width in zip(line[1:], widths[1:])]
        print(f"| {' | '.join(padded)} |")
