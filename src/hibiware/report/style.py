"""What all figures share."""

import importlib.util
from functools import cache
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager

COLOURS = ("#1f5fa8", "#d1711f", "#2e8b57", "#a8326e", "#6b5b95", "#7a7a7a")


def new_figure(title: str, width: float, height: float) -> Figure:
    """A figure that belongs to no window and changes none of Matplotlib's settings. Sizes are in inches."""
    figure = Figure(figsize=(width, height), dpi=110, layout="constrained")
    if title:
        figure.suptitle(literal(title), fontproperties=user_font(12), wrap=True)
    return figure


def literal(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def user_font(size: float) -> FontProperties:
    """For titles and names, which may be Japanese."""
    return FontProperties(family=["DejaVu Sans", *_japanese_fonts()], size=size)


def time_axis(last_day: float) -> tuple[str, float]:
    """A unit that suits a run of this length, and the days in it."""
    return ("years", 365.25) if last_day > 1100 else ("days", 1.0) if last_day > 2 else ("hours", 1 / 24)


def japanese_font_files() -> list[Path]:
    # Importing the package would change the default font of the user's own figures.
    package = importlib.util.find_spec("matplotlib_fontja")
    return sorted(Path(package.origin).parent.rglob("*.ttf")) if package and package.origin else []


@cache
def _japanese_fonts() -> list[str]:
    for file in (files := japanese_font_files()):
        fontManager.addfont(file)
    return [FontProperties(fname=file).get_name() for file in files]
