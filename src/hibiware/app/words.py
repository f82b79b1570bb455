"""The page's words. English is the source text, and words.toml holds its translation."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from hibiware.report.words.voice import Voice

# The loader speaks of a file, and a form's user sees a box.
_IN_A_FORM = (
    (re.compile(r" is missing\. Add it; .*"), " is blank. Fill it in."),
    (re.compile(r'^(\S+) = "" .*'), r"\1 is blank. Fill it in."),
)


@dataclass(frozen=True)
class Words:
    lang: str

    def __call__(self, text: str, *values: object) -> str:
        return (text if self.lang == "en" else catalogue()["phrases"].get(text, text)).format(*values)

    def choice(self, word: str) -> str:
        """A word of the case file, such as `slag-b`."""
        return catalogue()[f"choices-{self.lang}"].get(word, word)

    def message(self, text: str) -> str:
        """An error or a warning. One that has no translation stays English."""
        for pattern, plainer in _IN_A_FORM:
            text = pattern.sub(plainer, text)
        for source, target in catalogue()["messages"].items() if self.lang == "ja" else ():
            if match := re.fullmatch("(.*?)".join(map(re.escape, source.split("{}"))), text, re.DOTALL):
                return target.format(*match.groups())
        return Voice(self.lang).finished(text)


@cache
def catalogue() -> dict[str, dict[str, str]]:
    return tomllib.loads(files("hibiware.app").joinpath("words.toml").read_text("utf-8"))
