"""Words and numbers as one reader wants them. English is the source text, and ja.toml its translation."""

import math
import re
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from hibiware.errors import InputError

_INCH, _FOOT, _POUND, _BTU = 0.0254, 0.3048, 0.45359237, 1055.05585262  # m, m, kg, J
_KIP = _POUND * 9.80665  # kN
_PSI = _KIP / _INCH**2 / 1e6  # MPa
_NAMED = ("materials", "parts", "surfaces", "bars", "pipes", "cracks", "gauges", "specimens", "calorimetry")


class Scale(NamedTuple):
    unit: str
    factor: float = 1.0
    offset: float = 0.0

    def of(self, value: Any) -> Any:
        return value * self.factor + self.offset


US = {
    "°C": Scale("°F", 1.8, 32),
    "K": Scale("Δ°F", 1.8),
    "mm": Scale("in", 1e-3 / _INCH),
    "mm²": Scale("in²", (1e-3 / _INCH) ** 2),
    "MPa": Scale("psi", 1 / _PSI),
    "1/MPa": Scale("1/psi", _PSI),
    "day/MPa": Scale("day/psi", _PSI),
    "µ/MPa": Scale("µ/psi", _PSI),
    "µ/m": Scale("µ/ft", _FOOT),
    "µ/K": Scale("µ/°F", 1 / 1.8),
    "kg/m³": Scale("lb/yd³", (3 * _FOOT) ** 3 / _POUND),
    "m/s": Scale("ft/s", 1 / _FOOT),
    "kN": Scale("kip", 1 / _KIP),
    "kN m": Scale("kip ft", 1 / _KIP / _FOOT),
    "W/mK": Scale("Btu/(h ft °F)", 3600 / _BTU * _FOOT / 1.8),
    "W/m²K": Scale("Btu/(h ft² °F)", 3600 / _BTU * _FOOT**2 / 1.8),
    "J/kgK": Scale("Btu/(lb °F)", _POUND / _BTU / 1.8),
    "J/g": Scale("Btu/lb", 1000 * _POUND / _BTU),
}


class Number(NamedTuple):
    """In the reader's unit. A page shows the text, and a workbook holds the value."""

    value: float
    text: str
    decimals: int | None = None
    look: str = ""


@dataclass(frozen=True)
class Voice:
    lang: str = "en"
    units: str = "si"

    def __post_init__(self) -> None:
        if self.lang not in ("en", "ja"):
            raise InputError(f'lang: "{self.lang}" is not a language of the reports. Write en or ja.')
        if self.units not in ("si", "us"):
            raise InputError(f'units: "{self.units}" is not a system of units. Write si or us.')

    def __call__(self, text: str, *values: object) -> str:
        """One of our own phrases, with its gaps filled."""
        return (text if self.lang == "en" else catalogue()["phrases"].get(text, text)).format(*values)

    def finished(self, text: str) -> str:
        """Text that was put together elsewhere, such as a stored warning. What has no translation stays English."""
        return text if self.lang == "en" else _translated(text)

    def meaning(self, key: str) -> str:
        """The name of a dotted key, for a reader to whom the key does not speak for itself."""
        names = {} if self.lang == "en" else catalogue()["keys"]
        return by_key(names, key) or ""

    def scale(self, unit: str) -> Scale:
        scale = US.get(unit, Scale(unit)) if self.units == "us" else Scale(unit)
        return scale._replace(unit=self(unit)) if unit in ("day", "days", "years", "hours") else scale

    def unit(self, unit: str) -> str:
        return self.scale(unit).unit

    def head(self, label: str, unit: str) -> str:
        return f"{self(label)} [{self.unit(unit)}]" if unit else self(label)

    def number(self, value: float, unit: str = "", decimals: int | None = None) -> Number:
        """`decimals` suit the SI unit. Without them it has up to six figures."""
        scale = self.scale(unit)
        value = float(scale.of(value))
        if decimals is None:
            return Number(value, f"{value:z,.0f}" if abs(value) >= 1e5 else f"{value:z,.6g}")
        decimals = max(decimals - math.floor(math.log10(scale.factor) + 0.3), 0)
        return Number(value, f"{value:z,.{decimals}f}", decimals)

    def amount(self, value: float, unit: str, decimals: int | None = None) -> str:
        return f"{self.number(value, unit, decimals).text} {self.unit(unit)}".strip()

    def day(self, day: float) -> str:
        return self("day {}", days(day))


def days(day: float) -> str:
    return f"{day:,.0f}" if day >= 1000 else f"{day:.4g}"


def split_key(key: str) -> tuple[str, str]:
    """A dotted key's table, with the user's name for it if it has one, and the rest."""
    names = key.split(".")
    depth = min(2 if names[0] in _NAMED else 1, len(names) - 1)
    return ".".join(names[:depth]), ".".join(names[depth:])


def by_key(table: dict[str, str], key: str) -> str | None:
    """The entry for a dotted key: by its last two names, its first and last, its last, or the one before that."""
    group, rest = split_key(key)
    names = [name for name in (group.partition(".")[0], *rest.split(".")) if name and not name.isdecimal()]
    tries = (".".join(names[-2:]), f"{names[0]}.{names[-1]}", f"{names[0]}.*", names[-1], *names[-2:-1])
    return next((table[each] for each in tries if each in table), None)


@cache
def catalogue() -> dict[str, dict[str, str]]:
    return tomllib.loads(files("hibiware.report.words").joinpath("ja.toml").read_text("utf-8"))


@cache
def _patterns() -> list[tuple[re.Pattern[str], list[str], str]]:
    """In a pattern, {} stands for text that is kept, and {*} for text that is translated in its turn."""
    found = []
    for source, target in catalogue()["finished"].items():
        pieces = re.split(r"(\{\*?\})", source)
        found.append((re.compile("(.+?)".join(map(re.escape, pieces[::2])), re.DOTALL), pieces[1::2], target))
    return found


def _translated(text: str) -> str:
    if "{" not in text and (whole := catalogue()["phrases"].get(text)):
        return whole
    for pattern, gaps, target in _patterns():
        if match := pattern.fullmatch(text):
            pairs = zip(gaps, match.groups(), strict=True)
            return target.format(*(_translated(part) if gap == "{*}" else part for gap, part in pairs))
    return text
