"""Which column of a Japan Meteorological Agency table holds what, found from the labels."""

import re
from dataclasses import dataclass

from hibiware.errors import InputError
from hibiware.tables.rows import Rows, tidy

# Label: element, and the units in which JMA gives it.
_LABELS = {
    "気温": ("temperature", ("°c",)),
    "湿度": ("humidity", ("%",)),
    "相対湿度": ("humidity", ("%",)),
    "降水量": ("rain", ("mm",)),
    "日照時間": ("sunshine", ("時間", "h")),
    "日射量": ("radiation", ("mj/m2",)),
    "全天日射量": ("radiation", ("mj/m2",)),
    "雲量": ("cloud", ("10分比",)),
}
_WIND_LABELS = dict.fromkeys(("風速", "風向・風速"), ("wind", ("m/s",)))
_LABEL = re.compile(r"([^(\[]*?)(?:[(\[](.*)[)\]])?(?:\.\d+)?")  # pandas numbers repeated labels
_SUMMARY = re.compile("平均気温|最高気温|最低気温|平均湿度|降水量の合計|合計全天日射量")
_DATE_LABELS = ("年月日時", "年月日", "日時", "日付", "date", "datetime")
_MAX_TITLE_ROWS = 30

NOT_HOURLY = "Download hourly values (時別値), or type monthly figures into environment.climate."


@dataclass(frozen=True)
class Header:
    rows: int  # how many rows it takes, titles included
    width: int
    date: tuple[int, ...]  # the column of the date, or those of year, month and day
    hour: int | None  # None if the time stands with the date
    values: dict[str, int]  # by element
    quality: dict[str, int]  # 品質情報, by element
    station: str | None


def label_row(rows: Rows) -> int | None:
    """The row that names JMA's elements, if there is one."""
    for index, row in enumerate(rows.cells[:_MAX_TITLE_ROWS]):
        names = [_name_and_unit(cell)[0] for cell in row]
        if len(row) > 1 and any(name in _LABELS or _SUMMARY.match(name) for name in names):
            return index
    return None


def read_header(rows: Rows, top: int, station: str | None, *, wind: bool = False) -> Header:
    """The layout below the label row `top`, for one station."""
    labels = [_name_and_unit(cell) for cell in rows.cells[top]]
    names = [name for name, _ in labels]
    if any(map(_SUMMARY.match, names)):
        raise InputError(f"{rows.name}: these are daily or monthly values, not hourly ones. {NOT_HOURLY}")
    if "時分" in names:
        raise InputError(f"{rows.name}: these are ten-minute values, not hourly ones. {NOT_HOURLY}")
    date, hour = _time_columns(names, rows.place(top))

    def cells(index: int) -> list[str]:
        row = [tidy(cell) for cell in rows.cells[index]]
        return row + [""] * (len(names) - len(row))

    flags = [""] * len(names)
    end = top + 1
    while end < len(rows.cells):
        row = cells(end)
        if "品質情報" in row or "均質番号" in row or "現象なし情報" in row:
            flags = row
        elif not ((hour is not None and row[hour] == "時") or (not row[date[0]] and "風向" in row)):
            break
        end += 1

    known = _LABELS | (_WIND_LABELS if wind else {})
    directions = {index for row in range(top + 1, end) for index, cell in enumerate(cells(row)) if cell == "風向"}
    columns = [index for index, name in enumerate(names) if name in known and index not in directions]
    above = cells(top - 1) if top else None
    chosen = None
    if above and not above[date[0]] and all(above[index] for index in columns):
        chosen = _choose(list(dict.fromkeys(above[index] for index in columns)), station, rows.name)
        columns = [index for index in columns if above[index] == chosen]

    values: dict[str, int] = {}
    quality: dict[str, int] = {}
    for index in columns:
        name, unit = labels[index]
        element, units = known[name]
        if unit and unit not in units:
            raise InputError(
                f"{rows.place(top)}: {name} is in {unit!r}, but JMA's hourly tables give it in {units[0]!r}. "
                "Use the file as downloaded."
            )
        if flags[index] == "品質情報":
            quality[element] = index
        elif not flags[index] and values.setdefault(element, index) != index:
            raise InputError(
                f"{rows.place(top)}: several columns are labelled {name}, and nothing tells them apart. "
                "Keep the rows of station names and of 品質情報 as downloaded, or delete the spare columns."
            )
    return Header(end, len(names), date, hour, values, quality, chosen)


def _name_and_unit(cell: str) -> tuple[str, str]:
    label = "".join(tidy(cell[:100]).lower().split())
    match = _LABEL.fullmatch(label)
    return (match[1], match[2] or "") if match else (label, "")


def _time_columns(names: list[str], place: str) -> tuple[tuple[int, ...], int | None]:
    hour = next((names.index(name) for name in ("時", "時刻") if name in names), None)
    if {"年", "月", "日"} <= set(names) and hour is not None:
        return (names.index("年"), names.index("月"), names.index("日")), hour
    for label in _DATE_LABELS:
        if label in names:
            return (names.index(label),), None if label == "年月日時" else hour
    raise InputError(
        f"{place}: no columns give the date and the hour. Label them 年月日時, or 年月日 and 時, or 年, 月, 日 and 時."
    )


def _choose(stations: list[str], wanted: str | None, name: str) -> str:
    if wanted is None and len(stations) == 1:
        return stations[0]
    if wanted is not None and tidy(wanted) in stations:
        return tidy(wanted)
    problem = "the file holds several stations" if wanted is None else f"the file has no station {wanted!r}"
    raise InputError(f"{name}: {problem}. Set environment.station (or --station) to one of: {', '.join(stations)}.")
