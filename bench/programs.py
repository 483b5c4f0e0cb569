"""The programs that a benchmark is given, each as one word of its command line."""

from __future__ import annotations

import argparse
import shlex
from dataclasses import dataclass
from pathlib import Path

FORM = "'[NAME:] PATH [ARGUMENT...] [< INPUT]' as one word, where PATH is a folder or a file for `modc build`"
MAIN_FILES = ["sml/main.mlb", "main.mlb", "mod/main.mod", "main.mod", "*.mlb"]


@dataclass(frozen=True)
class Program:
    name: str
    main: Path
    arguments: list[str]
    stdin: Path | None


def main_file(path: Path) -> Path:
    if path.is_file():
        return path
    if not path.is_dir():
        raise argparse.ArgumentTypeError(f"there is no {path}")
    for pattern in MAIN_FILES:
        if len(found := list(path.glob(pattern))) == 1:
            return found[0]
    raise argparse.ArgumentTypeError(f"cannot tell which file of {path} to build; name it")


def parse_program(text: str) -> Program:
    words, name, stdin = shlex.split(text), None, None
    if words and words[0].endswith(":"):
        name = words.pop(0)[:-1]
    if words[-2:-1] == ["<"]:
        words, stdin = words[:-2], Path(words[-1]).resolve()
        if not stdin.is_file():
            raise argparse.ArgumentTypeError(f"there is no file {stdin}")
    if not words:
        raise argparse.ArgumentTypeError(f"`{text}` names no program")
    path = Path(words[0]).resolve()
    return Program(name or (path.name if path.is_dir() else path.stem), main_file(path), words[1:], stdin)
