"""Do what a page of the manual tells its reader to do, in the current folder."""

import re
import shlex
from pathlib import Path
from typing import NamedTuple

from typer.testing import CliRunner

from hibiware.cli.main import app

DOCS = Path(__file__).resolve().parents[1] / "docs"
_BLOCK = re.compile(r"(?:Save this as `(\S+)`:\n\n)?```(\w*)\n(.*?)```", re.DOTALL)


class Step(NamedTuple):
    command: str
    quoted: list[str]  # the lines of its output that the page shows
    printed: str


def follow(page: str) -> list[Step]:
    """Save its files, run its Python, and type each hibiware command. A command that fails raises its error."""
    steps = []
    for name, language, text in _BLOCK.findall(page):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
        elif language == "console":
            for command, *quoted in map(str.splitlines, re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]):
                steps.append(Step(command, quoted, _type(command)))
        else:
            steps += [Step(line, [], _type(line)) for line in text.splitlines() if line.startswith("hibiware ")]
    return steps


def _type(command: str) -> str:
    program, *arguments = shlex.split(command, comments=True)
    done = CliRunner().invoke(app, arguments, catch_exceptions=False, env={"COLUMNS": "120"})
    if program != "hibiware" or done.exit_code:
        raise RuntimeError(f"{command} failed: {done.output}")
    return done.stdout
