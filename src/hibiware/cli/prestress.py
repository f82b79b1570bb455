"""The command `prestress`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from hibiware.cli import report
from hibiware.cli.layout import section, table, wrapped
from hibiware.cli.options import Json

_METHODS = {"springs": "Beam on springs", "simplified": "Simplified (linear stress)", "tsuji": "Tsuji (linear strain)"}
_MOST_BARS = 24  # that are listed
_OVERALL = {
    "top": ("Top [MPa]", ".3f"),
    "bottom": ("Bottom [MPa]", ".3f"),
    "force": ("Steel force [kN]", ",.2f"),
    "curvature": ("Curvature [µ/m]", ",.0f"),
}
_PROFILE = {"y": ("y [mm]", ",.1f"), "prestress": ("Prestress [MPa]", ".3f"), "expansion": ("Expansion [µ]", ".1f")}
_BARS = {
    "table": ("[[bars]]", ".0f"),
    "x": ("x [mm]", ",.1f"),
    "y": ("y [mm]", ",.1f"),
    "area": ("Area [mm²]", ",.1f"),
    "strain": ("Strain [µ]", ".1f"),
    "stress": ("Stress [MPa]", ".1f"),
    "force": ("Force [kN]", ",.2f"),
}
_CRACKING = {
    "without_prestress": ("Without prestress", ",.3f"),
    "with_prestress": ("With prestress", ",.3f"),
    "gain": ("Gain", ",.3f"),
}
_AGES = {"age": ("Age [day]", "g"), "prism_strain": ("Prism [µ]", ".0f")} | _OVERALL
_READINGS = {"y": ("y [mm]", ",.1f"), "measured": ("Measured [µ]", ".1f"), "calculated": ("Calculated [µ]", ".1f")}


def prestress(
    case: Annotated[Path, typer.Argument(metavar="CASE", help="A case file (TOML) with materials, parts and bars.")],
    changes: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Change a key, such as prestress.age=7. May be repeated."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the tables, a figure and a report here.")
    ] = None,
    lang: report.Lang = "en",
    units: report.Units = "si",
    excel: report.Excel = False,
    figures: report.Figures = False,
    as_json: Json = False,
) -> None:
    """The chemical prestress that bars give to expansive concrete."""
    from hibiware.case.load import parse_changes
    from hibiware.workflows import prestress as workflow

    wishes = report.wishes(lang, units, excel, figures, "" if out else "Add --out DIR")
    result = workflow.prestress(case, parse_changes(changes))
    written = [f"Wrote {', '.join(workflow.write_prestress(result, out, wishes))} in {out}"] if out else []
    if as_json:
        print(json.dumps(result.summary, indent=2, allow_nan=False))
    else:
        print("\n".join(_describe(result.summary) + written))


def _describe(summary: dict[str, Any]) -> list[str]:
    methods = {summary["method"]: summary} | summary["comparison"]
    age = "" if summary["age"] is None else f" at {summary['age']:g} days"
    lines = [
        summary["title"] or "Chemical prestress",
        "Expansion energy K = {energy:.4g} MPa, from the prism's {prism_strain:.4g} µ".format(**summary) + age,
        "Prestress is positive in compression, and curvature when the top lengthens.",
        "",
        *_labelled({_METHODS[name]: found for name, found in methods.items()}, _OVERALL),
        *_state(f"{_METHODS[summary['method']]}, k = {summary['flexibility']:.3g} (Murata, Kokubu and Sato)", summary),
    ]
    if summary["by_age"]:
        lines += ["", "By age", *_rows(summary["by_age"], _AGES)]
    if summary["cut"]:
        lines += _state("After the cut", summary["cut"])
    if summary["fit"]:
        lines += _fit(summary["fit"])
    defaults = [_default(key, **each) for key, each in summary["defaults"].items()]
    return lines + section("Warning:", summary["warnings"]) + section("Defaults, which the case can set:", defaults)


def _state(title: str, found: dict[str, Any]) -> list[str]:
    lines = ["", title, *_rows(found["profile"], _PROFILE)]
    if bars := [bar for bar in found["bars"] if bar["strain"] is not None]:
        lines += ["", *_rows(bars[:_MOST_BARS], _BARS)]
    if len(bars) > _MOST_BARS:
        lines.append(f"  and {len(bars) - _MOST_BARS:,} more bars, which --json and --out list")
    if moments := found["cracking_moment"]:
        senses = {"Sagging (bottom cracks)": moments["sagging"], "Hogging (top cracks)": moments["hogging"]}
        lines += ["", *_labelled(senses, _CRACKING, "Cracking moment [kN m]")]
        if moments["sagging"]["with_prestress"] is None:
            lines.append(
                "  For the moments themselves, give strength, tensile_strength or prestress.flexural_strength."
            )
    return lines


def _fit(fit: dict[str, Any]) -> list[str]:
    low, high = fit["range"]
    bounds = f"{low:.2g} or more" if high is None else f"{low:.2g} to {high:.2g}"
    head = (
        f"Fitted k = {fit['flexibility']:.3g} (95 % range: {bounds}). The calculated expansion is "
        f"{fit['ratio'] * 100:.0f} % of the measured, and misses its shape by {fit['scatter']:.1f} µ (RMS)."
    )
    return ["", wrapped("", head), *_rows(fit["points"], _READINGS)]


def _default(key: str, value: Any, unit: str, origin: str) -> str:
    if isinstance(value, dict):
        value = "{ " + ", ".join(f"{name} = {json.dumps(each)}" for name, each in value.items()) + " }"
    else:
        value = f"{value:g} {unit}".strip()
    return f"{key} = {value} ({origin})"


def _rows(rows: list[dict[str, Any]], columns: dict[str, tuple[str, str]]) -> list[str]:
    return table([[head for head, _ in columns.values()], *(_cells(row, columns) for row in rows)], text_columns=())


def _labelled(rows: dict[str, Any], columns: dict[str, tuple[str, str]], corner: str = "") -> list[str]:
    heads = [corner, *(head for head, _ in columns.values())]
    return table([heads, *([label, *_cells(row or {}, columns)] for label, row in rows.items())])


def _cells(row: dict[str, Any], columns: dict[str, tuple[str, str]]) -> list[str]:
    return ["none" if row.get(key) is None else f"{row[key]:z{shape}}" for key, (_, shape) in columns.items()]
