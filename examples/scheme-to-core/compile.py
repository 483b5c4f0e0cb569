#!/usr/bin/env python3
"""Compiles a Scheme program to Core text, for `modc build` or `modc run`."""

import argparse
import os
import sys
from pathlib import Path

from emit import Emitter
from expand import Expander
from reader import CompileError, read

PRELUDE = ["syntax", "lists", "numbers", "vectors", "text", "control", "ports", "write", "read", "extras"]


def compile_file(source: Path, output: Path) -> None:
    folder, expander = Path(__file__).parent / "prelude", Expander()
    prelude = read("".join((folder / f"{name}.scm").read_text("utf-8") for name in PRELUDE), has_places=False)
    program = expander.expand_program(prelude, read(source.read_text("utf-8"), has_places=True))
    for place, message in expander.warnings:
        print(f"{source}:{place}: warning: {message}", file=sys.stderr)
    output.write_text(Emitter().module(program, expander.records, os.path.relpath(source, output.parent)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the Scheme program")
    parser.add_argument("output", type=Path, help="the .core file to write")
    arguments = parser.parse_args()
    sys.setrecursionlimit(10_000)
    try:
        compile_file(arguments.source, arguments.output)
    except CompileError as error:
        sys.exit(f"{arguments.source}:{error.args[0]}: error: {error.args[1]}")
    except RecursionError:
        sys.exit(f"{arguments.source}: error: a form is nested too deeply, or a macro never ends")
    except (OSError, UnicodeError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
