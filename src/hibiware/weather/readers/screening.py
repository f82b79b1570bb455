"""Values that cannot be weather, and records that are unlikely to be."""

from dataclasses import replace

import numpy as np

from hibiware.errors import InputError
from hibiware.weather.hourly.record import WeatherRecord

# Our own limits, wide enough for any inhabited place.
POSSIBLE = {
    "temperature": (-60, 60, "°C"),  # the properties of water serve down to −60 °C
    "humidity": (0.5, 110, "%"),  # EPW allows 110; 0 is a dead sensor
    "rain": (0, 200, "mm"),
    "sunshine": (0, 1, "h"),
    "radiation": (0, 1500, "W/m²"),
    "cloud": (0, 1, "of the sky"),
    "direct": (0, 1500, "W/m²"),
    "diffuse": (0, 1000, "W/m²"),
    "infrared": (40, 750, "W/m²"),
    "wind": (0, 80, "m/s"),
}
_HEAVY_YEAR = 4500  # mm; few places are wetter, and files with rain in the wrong unit are
_MOST_OF_A_YEAR = 300 * 24  # hours


def screen_values(record: WeatherRecord) -> WeatherRecord:
    """The record with impossible values made missing and counted, and without the elements that it never gives."""
    if record.humidity is not None and 0 < np.nanmax(record.humidity, initial=0) <= 1.1:
        raise InputError(f"{record.source}: the humidity looks like a fraction. Give it in percent.")
    kept = {}
    warnings = list(record.warnings)
    for name, values in record.elements.items():
        low, high, unit = POSSIBLE[name]
        impossible = (values < low) | (values > high)
        if impossible.any():
            first = int(impossible.argmax())
            warnings.append(
                f"{record.source}: {name} has a missing-value code or an impossible value in {impossible.sum()} h "
                f"(first {values[first]:g} {unit} at {record.stamp(first)}). These count as missing."
            )
        values = np.where(impossible, np.nan, values)
        if not np.isnan(values).all():
            kept[name] = np.minimum(values, 100) if name == "humidity" else values
    if not kept:
        raise InputError(
            f"{record.source}: there is no usable temperature, humidity, rain or sun. "
            "Choose a station and a time at which they were observed."
        )
    return replace(record.with_elements(kept), warnings=tuple(warnings))


def screen_totals(record: WeatherRecord) -> WeatherRecord:
    """The record with warnings on what only the whole of it shows. Light that is zero all year is dropped."""
    elements = record.elements
    notes = []
    empty = np.logical_and.reduce([np.isnan(values) for values in elements.values()])
    if empty.any():
        notes.append(f"there are no values at all in {empty.sum()} h (first at {record.stamp(int(empty.argmax()))}).")
    for name in ("sunshine", "radiation", "direct", "diffuse"):
        if name in elements and np.sum(elements[name] == 0) >= _MOST_OF_A_YEAR and not np.any(elements[name] > 0):
            notes.append(f"{name} is zero all year, which is taken as not observed.")
            del elements[name]
    if record.rain is not None:
        known = np.count_nonzero(~np.isnan(record.rain))
        yearly = np.nansum(record.rain) / record.hours * 8766
        if known < record.hours / 2:
            notes.append(f"rain is missing in {record.hours - known} of {record.hours} h, so its total is too low.")
        elif known >= _MOST_OF_A_YEAR and yearly == 0:
            notes.append(
                "rain is zero all year, which usually means that it was not recorded. "
                "If it does rain there, shrinkage is overestimated."
            )
        elif known >= _MOST_OF_A_YEAR and yearly > _HEAVY_YEAR:
            notes.append(f"rain totals {yearly:.0f} mm a year. Check that against the site's normal.")
    warnings = record.warnings + tuple(f"{record.source}: {note}" for note in notes)
    return replace(record.with_elements(elements), warnings=warnings)
