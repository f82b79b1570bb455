"""Hourly tables of the Japan Meteorological Agency: its downloads, and its web tables joined day to day.

Both share their labels and symbols (気象庁, 値欄の記号の説明), and differ in the header alone.
"""

import math
import re

import numpy as np

from hibiware.arrays import BoolArray, FloatArray, IntArray
from hibiware.errors import InputError
from hibiware.tables.rows import Rows, parse_number
from hibiware.weather.hourly.record import WeatherRecord
from hibiware.weather.readers.grid import hour_of_day, midnight, on_grid
from hibiware.weather.readers.jma_header import NOT_HOURLY, Header, read_header

_DATE = re.compile(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?")
_CLOCK = re.compile(r"(\d\d?)(?:時|[:時](\d\d)分?(?::00(?:\.0+)?)?)(?:\+09:?00)?")
_DATE_AND_CLOCK = re.compile(r"\s*([^\sT日]*日?)[\sT]*(.*)", re.DOTALL)
_SCALE = {"radiation": 1e6 / 3600, "cloud": 0.1}  # from MJ/m² in an hour, and from tenths
_UNUSABLE = (0, 1, 2, 4)  # 品質情報: not observed, missing, doubtful, too much source data missing
_USABLE = (5, 8)  # quasi-normal, normal


def read_jma(rows: Rows, top: int, station: str | None, *, wind: bool = False) -> WeatherRecord:
    """The record of one station from a table whose labels stand in row `top`."""
    header = read_header(rows, top, station, wind=wind)
    body = _body(rows, header)
    ends = _hour_ends(body, header)
    columns = {element: _element(body, header, element, ends) for element in header.values}
    start, gridded = on_grid(ends, columns, body.place)
    source = rows.name if header.station is None else f"{rows.name} ({header.station})"
    return WeatherRecord(start=start, source=source, station=header.station, utc_offset=9.0).with_elements(gridded)


def _body(rows: Rows, header: Header) -> Rows:
    """The rows of values, without the headers that tables pasted end to end repeat."""
    repeats = rows.cells[: header.rows]
    kept = []
    for index in range(header.rows, len(rows.cells)):
        row = rows.cells[index]
        if len(row) > header.width and any(map(str.strip, row[header.width :])):
            raise InputError(
                f"{rows.place(index)}: the row has more cells than the header's {header.width}. "
                "Remove the extra ones, and write decimals with a point."
            )
        if not (row in repeats or "時" in row or row[0].startswith("ダウンロードした時刻")):
            kept.append(index)
    if not kept:
        raise InputError(f"{rows.name}: no values follow the header. Download the file again.")
    # Some programs drop the empty cells that end a row, but then many rows are short.
    short = [index for index in kept if len(rows.cells[index]) < header.width]
    if 0 < len(short) < len(kept) / 100:
        raise InputError(
            f"{rows.place(short[0])}: the row has fewer cells than the header's {header.width}. "
            "Restore the lost ones or remove the line."
        )
    return rows.select(kept)


def _hour_ends(body: Rows, header: Header) -> IntArray:
    if len(header.date) == 3:
        dates = ["/".join(map(str.strip, parts)) for parts in zip(*map(body.column, header.date), strict=True)]
    else:
        dates = body.column(header.date[0])
    if header.hour is None:
        matches = [match for cell in dates if (match := _DATE_AND_CLOCK.match(cell))]  # it matches any text
        dates = [match[1] for match in matches]
        clocks = [match[2] or "0" for match in matches]  # spreadsheets leave out the time at midnight
    else:
        clocks = body.column(header.hour)
    ends = body.convert(dates, _day, "a date in the order 2020/1/31")
    ends += body.convert(clocks, _clock, "an hour from 0 to 24 in Japan Standard Time")

    if (off := np.flatnonzero(ends % 1)).size:
        raise InputError(f"{body.place(off[0])}: {clocks[off[0]]} is not on the hour. {NOT_HOURLY}")
    steps = np.diff(np.unique(ends))
    if steps.size and (step := steps.min()) > 1:
        raise InputError(f"{body.name}: the rows are {step:g} hours or more apart, not hourly. {NOT_HOURLY}")
    return ends.astype(np.int64)


def _day(cell: str) -> float:
    if not (match := _DATE.fullmatch(cell)):
        raise ValueError(cell)
    return midnight(*map(int, match.groups()))


def _clock(cell: str) -> float:
    if match := _CLOCK.fullmatch(cell):
        return hour_of_day(match[1]) + int(match[2] or 0) / 60
    return hour_of_day(cell)


def _element(body: Rows, header: Header, element: str, ends: IntArray) -> FloatArray:
    cells = body.column(header.values[element])
    values = body.convert(cells, lambda cell: _value(cell, element), f"a value of {element} or one of JMA's symbols")
    quality = np.full(len(cells), np.nan)
    if element in header.quality:
        quality = body.convert(body.column(header.quality[element]), _quality, "a quality code (品質情報)")
    if element in ("sunshine", "radiation"):
        blank = body.convert(cells, lambda cell: not cell, "") > 0
        night = np.isin(quality, _USABLE) if element in header.quality else _blank_night(blank, ends)
        values[blank & night] = 0
    values[np.isin(quality, _UNUSABLE)] = np.nan
    return values * _SCALE.get(element, 1)


def _blank_night(blank: BoolArray, ends: IntArray) -> BoolArray:
    """Where a blank means night, not "not observed": on a day with readings, and never from 8:00 to 15:00."""
    day, hour = np.divmod(ends - 1, 24)
    return np.isin(day, day[~blank]) & ((hour < 8) | (hour >= 15))


def _value(cell: str, element: str) -> float:
    cell = cell.removesuffix(")").strip()  # quasi-normal: about 80 % of the source data were there
    if cell in ("×", "///", "//") or cell.endswith(("]", "#")):
        return math.nan
    if cell == "--":  # the phenomenon did not occur
        return math.nan if element in ("temperature", "humidity") else 0.0
    if element == "cloud" and cell in ("0+", "10-"):
        cell = cell[:-1]
    return parse_number(cell)


def _quality(cell: str) -> float:
    code = parse_number(cell)
    if not (math.isnan(code) or code in _USABLE + _UNUSABLE):
        raise ValueError(cell)
    return code
