"""The few figures by which runs are compared, and whether each meets its limit."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Kind(NamedTuple):
    label: str
    unit: str
    limit: str | None = None  # its key in a case's limits


OUTCOMES = {
    "peak_temperature": Kind("Peak temperature", "°C"),
    "core_peak_temperature": Kind("Peak in the core", "°C", "peak_temperature"),
    "max_temperature_difference": Kind("Core to surface", "K", "temperature_difference"),
    "min_crack_index": Kind("Least crack index", "", "crack_index"),
    "core_crack_index": Kind("Crack index of the core", "", "crack_index"),
    "cracking_probability": Kind("Cracking probability", "%"),
    "max_crack_width": Kind("Crack width", "mm", "crack_width"),
    "jci_crack_width": Kind("Crack width by JCI", "mm", "crack_width"),
    "ciria_crack_width": Kind("Crack width by CIRIA", "mm", "crack_width"),
    "final_shrinkage": Kind("Final shrinkage", "µ"),
    "max_shrinkage": Kind("Largest shrinkage", "µ", "shrinkage"),
}
MET, OPEN, NOT_MET = "met", "open", "not met"


def outcomes_of(summary: Mapping[str, Any]) -> dict[str, float]:
    """The worst of all the parts."""
    found = {}
    for key in OUTCOMES:
        if values := [each[key] for each in (summary, *summary.get("parts", {}).values()) if key in each]:
            found[key] = min(values) if "index" in key else max(values)
    return found


def verdicts_of(summary: Mapping[str, Any]) -> dict[str, str]:
    """For each outcome that has a limit."""
    words: dict[str, list[str]] = {}
    for part in summary.get("parts", {}).values():
        for key in part["checked"]:
            words.setdefault(key, []).append(_word(key in part["exceeded"], key in part["unsettled"]))
    for crack in summary.get("cracks", {}).values():
        words.setdefault("max_crack_width", []).append(_word(crack["exceeded"], crack["unsettled"]))
    if "shrinkage_exceeded" in summary:
        words["max_shrinkage"] = [_word(summary["shrinkage_exceeded"], False)]
    return {key: max(words[key], key=(MET, OPEN, NOT_MET).index) for key in OUTCOMES if key in words}


def _word(exceeded: bool, unsettled: bool) -> str:
    return NOT_MET if exceeded else OPEN if unsettled else MET
