"""What can be checked of a slow command without running it."""

import re
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from functools import cache
from itertools import dropwhile, groupby, takewhile
from pathlib import Path

from pages.markdown import ROOT, Failure
from pages.shell import Command

INSTALLERS = ("apt", "apt-get", "rustup")
TOOL_FOLDERS = (".ci/", "bench/", "target/", "tests/")
SOURCE_FOLDERS = ("bench/", "crates/", "docs/", "examples/", "tests/")


def calls(command: Command) -> Iterator[list[str]]:
    """The words of each program that the first line starts."""
    line = re.sub(r"\$\([^()]*\)", "$_", command.text.replace("\\\n", " ").split("\n")[0])
    lexer = shlex.shlex(line, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    try:
        tokens = list(lexer)
    except ValueError:
        return
    for is_operator, group in groupby(tokens, lambda token: token in ("|", "||", "&&", ";")):
        words = list(dropwhile(lambda word: word in ("sudo", "time") or re.match(r"\w+=", word), group))
        if words and not is_operator:
            yield words


def is_slow(command: Command) -> bool:
    return any(name in ("cargo", *INSTALLERS) or name.startswith(TOOL_FOLDERS) for name, *_ in calls(command))


def installs(command: Command) -> bool:
    return any(words[0] in INSTALLERS or words[:2] == ["git", "clone"] for words in calls(command))


@cache
def help_of(*words: str) -> str | None:
    done = subprocess.run([*words, "--help"], cwd=ROOT, capture_output=True, text=True, check=False)
    return None if done.returncode else done.stdout


@cache
def packages() -> dict[str, Path]:
    manifests = [*ROOT.glob("*/Cargo.toml"), *ROOT.glob("crates/*/Cargo.toml"), *ROOT.glob("examples/*/Cargo.toml")]
    return {re.findall(r'^name = "(.*)"', path.read_text(), re.MULTILINE)[0]: path.parent for path in manifests}


def known_flags(words: list[str], modc: Path) -> str | None:
    """A text that has every flag which the program takes, if there is one to be had."""
    name, path = words[0], ROOT / words[0]
    if name == "cargo":
        # A subcommand may be one that the page installs first.
        return help_of(*words[:2])
    if name == "modc":
        return None if words[1:2] == ["mlton"] else help_of(str(modc), *words[1:2]) or ""
    if name.startswith("target/"):
        # It may not have been built, so take the fields from which clap makes the flags.
        source = "".join(file.read_text() for file in packages()[path.name].glob("src/**/*.rs"))
        fields = re.findall(r"#\[arg\((.*?)\)\]\s*(?:pub\S* )?(\w+):", source, re.DOTALL)
        return " ".join(
            f"--{field.replace('_', '-')} -{field[0]} " + re.sub(r"""long = "|short = '""", "--", options)
            for options, field in fields
        )
    if name.startswith(TOOL_FOLDERS):
        source = path.read_text()
        if "import argparse" in source:
            return help_of(str(path)) or ""
        return source + (help_of("cargo", "test") or "" if "cargo test" in source else "")
    return None


def faults(words: list[str], modc: Path) -> Iterator[str]:
    name, *arguments = words
    if name.startswith("target/"):
        exists = Path(name).name in packages()
    elif name.startswith(TOOL_FOLDERS):
        exists = shutil.which(ROOT / name) is not None
    else:
        exists = True
    if not exists:
        yield f"there is no program {name}"
        return
    arguments = list(takewhile(lambda word: word != "--", arguments))
    known = known_flags(words, modc)
    for before, word in zip(["", *arguments], arguments):
        flag = re.match(r"--[a-z][\w-]*|-[a-zA-Z]", word)
        if flag and flag[0] != "--help" and known is not None and not re.search(rf"{flag[0]}(?![\w-])", known):
            yield f"{name} does not take {flag[0]}"
        if word.startswith(SOURCE_FOLDERS) and not any(ROOT.glob(word.rstrip("/"))):
            yield f"the repository has no {word}"
        if name == "cargo" and before == "-p" and word not in packages():
            yield f"there is no package {word}"
        if name == "cargo" and before == "--test" and not any(ROOT.glob(f"crates/*/tests/{word}*")):
            yield f"there is no test {word}"


def check(command: Command, modc: Path) -> list[Failure]:
    return [Failure(command.line, fault) for words in calls(command) for fault in faults(words, modc)]
