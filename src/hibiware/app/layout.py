"""Which keys the forms show. Their units, choices and ranges come from the case file's own schema."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from hibiware.app.draft import Draft, Key
from hibiware.case.reference.json_schema import json_schema


@dataclass(frozen=True)
class Box:
    name: str  # dotted, within its table
    label: str
    needed: bool = False  # a blank is then a mistake, since without the key the table would mean something else
    wide: bool = False

    @property
    def key(self) -> Key:
        return tuple(int(step) if step.isdecimal() else step for step in self.name.split("."))


@dataclass(frozen=True)
class Option:
    label: str
    seed: dict[str, Any]  # the keys that choosing it sets
    boxes: tuple[Box, ...] = ()
    also: tuple[str, ...] = ()  # further keys that belong to it alone

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys([*self.seed, *(str(box.key[0]) for box in self.boxes), *self.also]))


@dataclass(frozen=True)
class Either:
    """Keys that exclude one another. With none of them given, the last option holds."""

    label: str
    options: tuple[Option, ...]

    def current(self, draft: Draft, table: Key) -> Option:
        given = (each for each in self.options if any(_is_set(draft.get((*table, key))) for key in each.keys))
        return next(given, self.options[-1])

    def choose(self, draft: Draft, table: Key, chosen: Option) -> Draft:
        for key, value in chosen.seed.items():
            draft = draft.set((*table, key), value)
        for key in (key for each in self.options for key in each.keys if key not in chosen.keys):
            draft = draft.set((*table, key), None)
        return draft


@dataclass(frozen=True)
class Group:
    """One table, or with `add` any number of them: by name, or in a list if `numbered`."""

    table: str
    label: str
    items: tuple[Box | Either, ...]
    note: str = ""
    add: str = ""
    seed: Any = field(default_factory=dict)
    numbered: bool = False


def _is_set(value: Any) -> bool:
    return value is not None and value is not False


def _shape(name: str, *sizes: tuple[str, str]) -> tuple[Box, ...]:
    boxes = (Box(f"{name}.{key}", label, needed=True) for key, label in sizes)
    return (*boxes, Box(f"{name}.x", "x of the centre"), Box(f"{name}.y", "y of the underside"))


_CORNERS = (Box("polygon", "Corners in mm, as [[x, y], …]", needed=True, wide=True),)
_SHAPE = Either(
    "Shape",
    (
        Option("Circle", {"circle": {"diameter": ""}}, _shape("circle", ("diameter", "Diameter"))),
        Option("Polygon", {"polygon": ""}, _CORNERS),
        Option("DXF drawing", {"dxf": "section.dxf"}, (Box("dxf", "File name", needed=True),)),
        Option(
            "Rectangle",
            {"rectangle": {"width": "", "height": ""}},
            _shape("rectangle", ("width", "Width"), ("height", "Height")),
        ),
    ),
)
_STATE = Either(
    "State",
    (
        Option("Fresh concrete", {"cast": 0}, (Box("cast", "Cast on day", needed=True),), ("adiabatic",)),
        Option("Ground", {"ground": True}),
        Option("Hardened", {}, (Box("age", "Age at the start"),), ("humidity",)),
    ),
)
_AIR = Either(
    "Source",
    (
        Option("Weather file", {"weather": []}, (Box("station", "Station"),), ("period", "longest_gap")),
        Option("Generated climate", {"climate": "yokosuka"}, (Box("climate", "Site", needed=True),)),
        Option(
            "A room's air",
            {"temperature": 20, "humidity": 60},
            (Box("temperature", "Air temperature"), Box("humidity", "Relative humidity")),
        ),
    ),
)
_HELD = Either(
    "Held by",
    (
        Option(
            "The ground, computed",
            {"length": ""},
            (Box("length", "Length between joints", needed=True), Box("ground_modulus", "Ground's modulus")),
            ("width", "ground"),
        ),
        Option(
            "Given coefficients",
            {"axial": ""},
            (
                Box("axial", "Axial", needed=True),
                Box("bending", "Bending"),
                Box("bending_before_peak", "Bending before the peak"),
                Box("bending_after_peak", "Bending after the peak"),
            ),
            ("lateral",),
        ),
        Option("Nothing", {}),
    ),
)
_PLACES = (Box("x", "x"), Box("y", "y"))
ROW = (Box("from", "from"), Box("to", "to"), Box("spacing", "spacing"), Box("count", "count"))
_DAYS = (Box("from", "From day"), Box("until", "Until day"))
_GRID_NOTE = "There is one at every combination of x and y. Type a number or a list such as [-320, 320]."

TABS: dict[str, tuple[Group, ...]] = {
    "Section": (
        Group(
            "parts",
            "Parts",
            (
                Box("material", "Material"),
                _STATE,
                Box("temperature", "Initial temperature"),
                _SHAPE,
                Box("holes", "Holes in mm, as [[[x, y], …]]", wide=True),
            ),
            "x points right and y up. A value may carry its own unit, as in 1.2 m. A blank takes its default.",
            "Add a part",
            {"rectangle": {"width": "", "height": ""}},
        ),
    ),
    "Materials": (
        Group(
            "materials",
            "Materials",
            (
                Box("cement_type", "Type of cement"),
                Box("water", "Water"),
                Box("cement", "Cement"),
                Box("strength", "Strength at 28 days"),
                Box("sand", "Sand"),
                Box("gravel", "Gravel"),
                Box("drying_test.shrinkage", "Drying test's shrinkage"),
                Box("stress_law", "Stress law"),
                Box("adiabatic.rise", "Adiabatic rise"),
                Box("adiabatic.rate", "Rate of that rise"),
                Box("density", "Density"),
                Box("conductivity", "Conductivity"),
                Box("specific_heat", "Specific heat"),
                Box("modulus", "Young's modulus"),
            ),
            "Water, cement and strength are enough. The report lists every default that a run used.",
            "Add a material",
        ),
    ),
    "Time and weather": (
        Group(
            "analysis",
            "Analysis",
            (
                Box("start", "Start"),
                Box("duration", "Duration"),
                Box("heat", "Heat"),
                Box("moisture", "Drying"),
                Box("sun", "Sun"),
                Box("rain", "Rain"),
                Box("autogenous", "Autogenous shrinkage"),
            ),
        ),
        Group(
            "environment",
            "Weather",
            (_AIR, Box("latitude", "Latitude"), Box("longitude", "Longitude"), Box("azimuth", "Direction from north")),
        ),
    ),
    "Curing": (
        Group(
            "surfaces",
            "Formwork and curing",
            (
                Box("parts", "Parts"),
                Box("faces", "Faces"),
                Box("cover", "Cover"),
                *_DAYS,
                Box("heat_transfer", "Heat transfer"),
                Box("sealed", "Sealed to water"),
                Box("sheltered", "Out of sun and rain"),
            ),
            "Later rules win. A rule with no parts or faces covers them all. Days count from the analysis's start.",
            "Add a rule",
            {"cover": "plywood"},
            numbered=True,
        ),
        Group(
            "pipes",
            "Cooling pipes",
            (*_PLACES, Box("temperature", "Water temperature"), *_DAYS, Box("length", "Length of a coil")),
            _GRID_NOTE,
            "Add pipes",
            numbered=True,
        ),
    ),
    "Restraint and bars": (
        Group("restraint", "Restraint", (_HELD,)),
        Group(
            "bars",
            "Bars",
            (Box("size", "Size"), Box("area", "Or the area of one"), *_PLACES),
            _GRID_NOTE,
            "Add bars",
            numbered=True,
        ),
    ),
    "Checks": (
        Group(
            "limits",
            "Limits",
            (
                Box("crack_index", "Crack index"),
                Box("crack_width", "Crack width"),
                Box("peak_temperature", "Peak temperature"),
                Box("temperature_difference", "Temperature difference"),
            ),
            "The crack index is a number, or an aim: prevent (cracks), limit (their number) or width.",
        ),
        Group("code", "Code", (Box("edition", "Edition"),)),
        Group(
            "cracks",
            "Cracks to follow",
            (Box("face", "From the face"), Box("parts", "Parts"), Box("section_loss", "Section lost at a joint")),
            "The width and depth of each are followed as it grows.",
            "Add a crack",
        ),
        Group(
            "probes",
            "Probes",
            (Box("0", "x", needed=True), Box("1", "y", needed=True)),
            "Points whose history is drawn.",
            "Add a probe",
            ["", ""],
        ),
    ),
}


class Takes(NamedTuple):
    unit: str | None  # None if it takes no number
    words: list[str]
    is_text: bool
    is_switch: bool
    default: Any
    description: str


def takes(key: Key) -> Takes:
    """What the schema says of a key."""
    forms = [_schema()]
    for step in key:
        forms = [child for form in forms for each in _alternatives(form) if (child := _child(each, step))]
    own = [each for form in forms for each in _alternatives(form)]
    ranges = (re.fullmatch(r"(?:±\S+|\S+ to \S+) ?(.*)", each["title"]) for each in own if "minimum" in each)
    kinds = [each.get("type") for each in own]
    return Takes(
        next((match[1] if match else "" for match in ranges), None),
        [word for each in own for word in each.get("enum", ())],
        "string" in kinds,
        "boolean" in kinds,
        forms[0].get("default"),
        forms[0].get("description", "").replace("`", ""),
    )


@cache
def _schema() -> dict[str, Any]:
    return json_schema()


def _alternatives(form: dict[str, Any]) -> Iterator[dict[str, Any]]:
    yield form
    if "$ref" in form:
        yield _schema()["definitions"][form["$ref"].rpartition("/")[2]]
    for each in (*form.get("anyOf", ()), *form.get("allOf", ())):
        yield from _alternatives(each)


def _child(form: dict[str, Any], step: str | int) -> Any:
    if isinstance(step, str):
        return form.get("properties", {}).get(step) or form.get("additionalProperties")
    return items[step] if isinstance(items := form.get("items"), list) else items
