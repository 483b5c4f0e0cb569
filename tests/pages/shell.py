"""Reads the commands of a block, and runs them as one terminal would."""

import os
import re
import signal
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from pages.markdown import Block, Failure
from pages.matching import ANY, matches, tidy

PATIENCE = 120.0
"""In seconds. It is only there to end a hang."""

GDB_PROMPT = "(gdb) "
REPL_PROMPTS = ("- ", "= ")


@dataclass
class Command:
    line: int
    text: str
    shown: list[str] = field(default_factory=list)
    """The lines below it."""
    varies: str = ""

    def is_unfinished(self) -> bool:
        first, *rest = self.text.split("\n")
        document = re.search(r"(?<!<)<<-? *['\"]?(\w+)", first)
        return document[1] not in rest if document else self.text.endswith("\\")


def commands(block: Block) -> list[Command]:
    found: list[Command] = []
    for number, line in enumerate(block.lines, block.line + 1):
        if found and found[-1].is_unfinished():
            found[-1].text += "\n" + line
        elif block.kind != "console":
            if line.strip() and not line.startswith("#"):
                found.append(Command(number, line))
        elif line.startswith("$ "):
            found.append(Command(number, line[2:], varies=block.notes.get("varies", "")))
        elif found:
            found[-1].shown.append(line)
        else:
            raise Failure(number, "a console block must start with `$ `")
    return found


@dataclass
class Outcome:
    expected: list[str]
    printed: list[str]
    status: int | None
    """None if it was stopped for taking too long."""


class Shell:
    """Each command has a bash of its own, which takes over the folder and the variables that the last one left."""

    def __init__(self, folder: Path, environment: dict[str, str], private: Path) -> None:
        self.folder = folder
        self.environment = environment
        self.private = private
        self.status = 0
        self.jobs: list[subprocess.Popen[bytes]] = []
        self.seen = 0
        private.mkdir()

    def run(self, command: Command, limit: float | None = PATIENCE) -> Outcome:
        text, expected, typed = command.text, tidy(command.shown), []
        if text == "kill %1" and self.has_jobs():
            self.stop_jobs()
            return Outcome(expected, [], 0)
        if re.search(r"\bmodc repl\b", text):
            typed = [line[2:] for line in expected if line.startswith(REPL_PROMPTS)]
            expected = [line for line in expected if not line.startswith(REPL_PROMPTS)]
        elif re.search(r"\bgdb\b", text):
            typed = [line.removeprefix(GDB_PROMPT) for line in expected if line.startswith(GDB_PROMPT)]
        is_interrupted = expected[-1:] == ["^C"]
        background = re.fullmatch(r"(.*) &(?: +#.*)?", text, re.DOTALL)

        process = self.start(background[1] if background else text, typed)
        status: int | None = 0
        if background or is_interrupted:
            self.jobs.append(process)
        else:
            status = self.finish(process, limit)
        if is_interrupted:
            expected = expected[:-1]
        if self.jobs and expected:
            # How often a job reacts to a command, and when, is a matter of timing.
            expected = [ANY, *expected, ANY]
        deadline = time.monotonic() + PATIENCE / 2
        while self.has_jobs() and time.monotonic() < deadline:
            if matches(expected, self.unseen().splitlines(), command.varies):
                break
            time.sleep(0.02)
        printed = self.unseen()
        self.seen += len(printed)
        if is_interrupted:
            self.stop_jobs()
        if typed and GDB_PROMPT in printed:
            # A terminal would have echoed what was typed at each prompt.
            first, *answers = printed.split(GDB_PROMPT)
            printed = first + "".join(f"{GDB_PROMPT}{line}\n{answer}" for line, answer in zip(typed, answers))
        return Outcome(expected, printed.splitlines(), status)

    def start(self, text: str, typed: list[str]) -> subprocess.Popen[bytes]:
        (self.private / "input").write_text("".join(line + "\n" for line in typed), encoding="utf-8")
        (self.private / "state").unlink(missing_ok=True)
        script = f"(exit {self.status}); {text}\nstatus=$?; env -0 > '{self.private}/state'; exit $status"
        with (self.private / "input").open("rb") as stdin, (self.private / "output").open("ab") as output:
            return subprocess.Popen(
                ["bash", "-c", script],
                cwd=self.folder,
                env=self.environment,
                stdin=stdin,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )

    def finish(self, process: subprocess.Popen[bytes], limit: float | None) -> int | None:
        try:
            self.status = process.wait(limit)
        except subprocess.TimeoutExpired:
            return None
        finally:
            if process.returncode is None:
                stop(process)
        with suppress(FileNotFoundError):
            variables = os.fsdecode((self.private / "state").read_bytes()).split("\0")[:-1]
            self.environment = dict(variable.split("=", 1) for variable in variables)
            self.environment.pop("SHLVL", None)
            self.folder = Path(self.environment["PWD"])
        return self.status

    def unseen(self) -> str:
        return (self.private / "output").read_bytes().decode(errors="replace")[self.seen :]

    def has_jobs(self) -> bool:
        return any(job.poll() is None for job in self.jobs)

    def stop_jobs(self) -> None:
        while self.jobs:
            stop(self.jobs.pop())
            self.seen += len(self.unseen())


def stop(process: subprocess.Popen[bytes]) -> None:
    """Ends a command with all that it has started, as Ctrl-C does if that is enough."""
    for number in (signal.SIGINT, signal.SIGKILL):
        with suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, number)
            process.wait(2)
