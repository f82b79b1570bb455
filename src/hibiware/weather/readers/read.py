"""Weather files in, one hourly record out."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hibiware.errors import InputError
from hibiware.tables.rows import split_rows
from hibiware.tables.text import read_text
from hibiware.weather.hourly.record import WeatherRecord, hour_number
from hibiware.weather.readers.epw import is_epw, read_epw
from hibiware.weather.readers.grid import on_grid
from hibiware.weather.readers.jma import read_jma
from hibiware.weather.readers.jma_header import label_row
from hibiware.weather.readers.screening import screen_totals, screen_values

MAX_BYTES = 100_000_000  # per file: about 150 years of JMA's web tables


def read_weather(paths: Sequence[Path], station: str | None = None, *, wind: bool = False) -> WeatherRecord:
    """Read JMA hourly tables or EPW files, told apart by their content, and join them in time.

    Args:
        paths: Files of one station, in any order. Where they overlap they must agree.
        station: The station to take from JMA downloads that hold several.
        wind: Whether to read the wind too, which few cases use.
    """
    if not paths:
        raise InputError("environment.weather names no file. Give at least one.")
    records = [screen_values(_read_file(Path(path), station, wind)) for path in paths]
    return screen_totals(records[0] if len(records) == 1 else _join(records))


def _read_file(path: Path, station: str | None, wind: bool) -> WeatherRecord:
    rows = split_rows(read_text(path, max_bytes=MAX_BYTES), path.name)
    if not rows.cells:
        raise InputError(f"{path}: the file is empty. Download it again.")
    if is_epw(rows):
        return read_epw(rows, wind=wind)
    if (top := label_row(rows)) is not None:
        return read_jma(rows, top, station, wind=wind)
    raise InputError(
        f"{path}: this is not a known weather format. Use an EPW file, or hourly values from JMA as CSV with "
        "their labels, such as 年月日時, 気温(℃), 相対湿度(％) and 降水量(mm)."
    )


def _join(records: list[WeatherRecord]) -> WeatherRecord:
    for record in records:
        if record.typical_year:
            raise InputError(f"{record.source}: a typical year has no dates to join it by. Give this file alone.")
    named = {record.station: record for record in records if record.station}
    if len(named) > 1 or len({record.utc_offset for record in records}) > 1:
        raise InputError(
            f"{', '.join(record.source for record in records)}: these are from different stations or time zones. "
            "Give the files of one station."
        )
    ends = np.concatenate([int(hour_number(record.start)) + 1 + np.arange(record.hours) for record in records])
    owner = np.repeat(np.arange(len(records)), [record.hours for record in records])
    columns = {
        name: np.concatenate([record.elements.get(name, np.full(record.hours, np.nan)) for record in records])
        for name in dict.fromkeys(name for record in records for name in record.elements)
    }
    start, gridded = on_grid(ends, columns, lambda row: records[owner[row]].source)
    return replace(
        next(iter(named.values()), records[0]).with_elements(gridded),
        start=start,
        source=", ".join(record.source for record in records) if len(records) < 4 else _many(records),
        warnings=tuple(warning for record in records for warning in record.warnings),
    )


def _many(records: list[WeatherRecord]) -> str:
    return f"{records[0].source} and {len(records) - 1} more files"
