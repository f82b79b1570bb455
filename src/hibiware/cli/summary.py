"""A run's summary in words."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hibiware.cli.layout import table, wrapped

# A line shows if the summary has its first key.
_LINES = {
    "final_shrinkage": ("Shrinkage at the end", "{final_shrinkage:.0f} µ on day {days:,.6g}"),
    "max_shrinkage": ("Largest shrinkage", "{max_shrinkage:.0f} µ on day {max_shrinkage_day:,.6g}"),
    "mean_shrinkage": ("Mean shrinkage", "{mean_shrinkage:.0f} µ from day {mean_from_day:,.6g} to the end"),
    "equivalent_humidity": ("Equivalent humidity", "{equivalent_humidity:.1f} % at 20 °C gives the same mean"),
    "final_water_loss": ("Water loss at the end", "{final_water_loss:.1f} kg/m³"),
    "peak_temperature": ("Peak temperature", "{peak_temperature:.1f} °C on day {peak_temperature_day:,.6g}"),
    "max_temperature_difference": (
        "Core to surface",
        "{max_temperature_difference:.1f} K on day {max_temperature_difference_day:,.4g}",
    ),
    "min_crack_index": ("Least crack index", "{min_crack_index:.2f} in {min_crack_index_part}, by {edition}"),
    "final_restraint": (
        "Restraint at the end",
        "{final_restraint[axial]:.2f} axial, {final_restraint[bending]:.2f} in bending (computed)",
    ),
    "volume_to_surface": (
        "Volume / surface",
        "{volume_to_surface:.1f} mm (effective thickness {effective_thickness:.0f} mm)",
    ),
    "weather": ("Weather", "{weather[source]}"),
    "nodes": ("Size of the run", "{nodes:,} nodes, {steps:,} steps"),
}
# A part's key: its label, its format, and its limit
_PART_LINES = {
    "core_peak_temperature": ("Peak in the core", "{:.1f} °C", "peak_temperature"),
    "max_temperature_difference": ("Core to surface", "{:.1f} K", "temperature_difference"),
    "min_crack_index": ("Least crack index", "{:.2f}", "crack_index"),
    "core_crack_index": ("  in the core", "{:.2f}", "crack_index"),
    "chemical_prestress": ("Chemical prestress", "{:.2f} MPa", ""),
    "prestress_lost": ("  lost after 28 days", "{:.2f} MPa", ""),
    "jci_crack_width": ("Crack width by JCI", "{:.2f} mm", "crack_width"),
    "ciria_crack_width": ("  by CIRIA C766", "{:.2f} mm", "crack_width"),
}
_PROBABILITIES = {"min_crack_index": "cracking_probability", "core_crack_index": "core_cracking_probability"}


def describe(summary: Mapping[str, Any], folder: Path, written: list[str]) -> str:
    lines = [summary["title"]] if summary["title"] else []
    lines += [
        wrapped(f"  {label:23}", text.format(**summary)) for key, (label, text) in _LINES.items() if key in summary
    ]
    if "shrinkage_exceeded" in summary:
        word = "NOT MET" if summary["shrinkage_exceeded"] else "met"
        lines.append(f"  {'Limit of shrinkage':23}{summary['limits']['shrinkage']:g} µ, {word} within the run")
    for name, answers in summary.get("parts", {}).items():
        lines += ["", f"{name} ({answers['stress_law']})", *_part_lines(answers, summary["limits"])]
    for name, answers in summary.get("cracks", {}).items():
        lines += ["", f"Crack {name}, in {' and '.join(answers['parts'])}", *_crack_lines(answers, summary["limits"])]
    lines += ["", *(wrapped("Warning: ", warning) for warning in summary["warnings"])]
    if summary["defaults"]:
        names = ", ".join(dict.fromkeys(map(_short_name, summary["unverified"])))
        unverified = f" These are unverified, and can be set in the case: {names}." if names else ""
        lines.append(
            wrapped("Defaults: ", f"{len(summary['defaults'])} were used; summary.json lists them.{unverified}")
        )
    return "\n".join([*lines, f"Wrote {', '.join(written)} in {folder}"])


def _part_lines(answers: Mapping[str, Any], limits: Mapping[str, float]) -> list[str]:
    rows = []
    for key, (label, shape, limit) in _PART_LINES.items():
        if key not in answers or ("temperature" in key and key not in answers["checked"]):  # of hardened concrete
            continue
        details = [f"day {answers[f'{key}_day']:,.4g}"] if f"{key}_day" in answers else []
        details += ["at [{:.0f}, {:.0f}]".format(*answers[f"{key}_at"])] if f"{key}_at" in answers else []
        if (chance := answers.get(_PROBABILITIES.get(key, ""))) is not None:
            details.append(f"probability {chance:.0f} %")
        verdict = "" if key not in answers["checked"] else "NOT MET" if key in answers["exceeded"] else "met"
        verdict = "open" if key in answers["unsettled"] else verdict
        bound = f"limit {limits[limit]:g}" if verdict else ""
        rows.append([label, shape.format(answers[key]), bound, verdict, ", ".join(details)])
    return table(rows, text_columns=range(5)) if rows else []


def _crack_lines(answers: Mapping[str, Any], limits: Mapping[str, float]) -> list[str]:
    if "first_day" not in answers:
        return ["  It does not form"]
    word = "NOT MET" if answers["exceeded"] else "open" if answers["unsettled"] else "met"
    verdict = f"limit {limits['crack_width']:g}, {word}"
    rows = [
        ["Forms", f"on day {answers['first_day']:,.4g}"],
        ["Greatest width", f"{answers['max_width']:.3f} mm on day {answers['max_width_day']:,.4g} ({verdict})"],
        ["  at the surface", f"{answers['max_surface_width']:.3f} mm, and {answers['final_width']:.3f} mm at the end"],
        ["Depth", f"{answers['depth']:,.0f} mm" + ", right through" * answers["through"]],
    ]
    if "max_bar_stress" in answers:
        rows.append(["Bars at the crack", f"{answers['max_bar_stress']:.0f} MPa" + ", YIELDING" * answers["yields"]])
    return table(rows, text_columns=(0, 1))


def _short_name(key: str) -> str:
    """A default's key without its owner. The constants of one formula go by its name."""
    table_name, *rest = key.split(".")
    owned = rest[1:] if table_name in ("materials", "parts", "bars", "pipes", "cracks") else rest
    return owned[-1] if owned[0] in ("pores", "composite") else owned[0]
