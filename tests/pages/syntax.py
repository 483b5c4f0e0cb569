"""Parses the blocks in languages that modc does not compile."""

import ast
import json
import re
import shutil
import subprocess
import tomllib
from collections.abc import Callable


def by_program(*words: str) -> Callable[[str], None]:
    def parse(text: str) -> None:
        done = subprocess.run(words, input=text, capture_output=True, text=True, check=False)
        if done.returncode or done.stderr:
            raise ValueError(done.stderr)

    return parse


def by_brackets(comment: str) -> Callable[[str], None]:
    """For a language whose own reader is not among the tools of the tests."""

    def parse(text: str) -> None:
        rest = re.sub(r'[^][(){}"]', "", re.sub(rf'"(?:\\.|[^"\\])*"|{comment}.*', "", text))
        while (shorter := re.sub(r"\(\)|\[\]|\{\}", "", rest)) != rest:
            rest = shorter
        if rest:
            raise ValueError(f"these have no partners: {rest}")

    return parse


LOAD_LUA = "+lua assert(loadstring(table.concat(vim.fn.readfile('/dev/stdin'), '\\n')))"

PARSERS: dict[str, Callable[[str], object]] = {
    "c": by_program("cc", "-fsyntax-only", "-xc", "-"),
    "elisp": by_brackets(";"),
    "js": by_program("node", "--check", "-") if shutil.which("node") else by_brackets("//"),
    "json": json.loads,
    "lua": by_program("nvim", "--clean", "--headless", LOAD_LUA, "+quit"),
    "python": ast.parse,
    "toml": tomllib.loads,
}
