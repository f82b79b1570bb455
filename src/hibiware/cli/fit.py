"""The commands under `fit`."""

import json
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hibiware.cli.layout import table, wrapped
from hibiware.cli.options import Json
from hibiware.cli.report import Excel, Figures, Lang, Units, wishes

if TYPE_CHECKING:
    from hibiware.workflows.fit import Fit

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Calibrate on measurements.")

SiteFile = Annotated[Path, typer.Argument(metavar="SITE_FILE", help="Names the measurements and their columns (TOML).")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write the values for a run, a table and a figure here.")]
Changes = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key, such as until=2. May be repeated.")
]
_FACTS = {
    "thermal_expansion": "Thermal expansion {thermal_expansion:.2f} ± {thermal_expansion_error:.2f} µ/K",
    "peak_day": "Peak of the temperature on day {peak_day:.3f} ± {peak_day_error:.3f}",
    "last_effective_age": "The {law} law, at gauge {gauge}, up to an effective age of {last_effective_age:.1f} days",
    "temperature": "At {temperature:g} °C",
    "later_readings_inside": "{later_readings_inside:.0%} of the later readings lie inside the prediction interval",
}
_STRONG = 0.8  # a correlation that is listed


@app.command()
def restraint(
    site: SiteFile,
    changes: Changes = None,
    out: Out = None,
    lang: Lang = "en",
    units: Units = "si",
    excel: Excel = False,
    figures: Figures = False,
    as_json: Json = False,
) -> None:
    """The coefficients of external restraint, from strain gauges."""
    from hibiware.workflows.fit import fit_restraint

    show = _shower(out, as_json, lang, units, excel, figures)
    show(fit_restraint(site, _overrides(changes)))


@app.command()
def modulus(
    site: SiteFile,
    gauge: Annotated[str | None, typer.Option(metavar="NAME", help="Needed if several have a stress.")] = None,
    law: Annotated[str, typer.Option(metavar="NAME", help="hyperbolic or exponential.")] = "hyperbolic",
    changes: Changes = None,
    out: Out = None,
    lang: Lang = "en",
    units: Units = "si",
    excel: Excel = False,
    figures: Figures = False,
    as_json: Json = False,
) -> None:
    """The effective modulus by age, from a stress gauge and a strain gauge."""
    from hibiware.workflows.fit import fit_modulus

    show = _shower(out, as_json, lang, units, excel, figures)
    show(fit_modulus(site, _overrides(changes), gauge=gauge, law=law))


@app.command()
def heat(
    site: SiteFile,
    changes: Changes = None,
    out: Out = None,
    lang: Lang = "en",
    units: Units = "si",
    excel: Excel = False,
    figures: Figures = False,
    as_json: Json = False,
) -> None:
    """A case's heat and surfaces from thermocouples, or hydration from calorimetry."""
    from hibiware.cli.progress import progress_bar
    from hibiware.workflows.fit import fit_heat

    show = _shower(out, as_json, lang, units, excel, figures)
    with progress_bar() as progress:
        found = fit_heat(site, _overrides(changes), progress=progress)
    show(found)


@app.command()
def drying(
    site: SiteFile,
    changes: Changes = None,
    out: Out = None,
    lang: Lang = "en",
    units: Units = "si",
    excel: Excel = False,
    figures: Figures = False,
    as_json: Json = False,
) -> None:
    """Pores and shrinkage, from specimens' loss of mass and length."""
    from hibiware.cli.progress import progress_bar
    from hibiware.workflows.fit import fit_drying

    show = _shower(out, as_json, lang, units, excel, figures)
    with progress_bar() as progress:
        found = fit_drying(site, _overrides(changes), progress=progress)
    show(found)


@app.command()
def curve(
    file: Annotated[Path, typer.Argument(metavar="TABLE", help="Days, and readings in µ or µ/MPa.")],
    law: Annotated[
        str, typer.Option(metavar="NAME", help="hyperbola or jsce for shrinkage; logarithm for creep.")
    ] = "hyperbola",
    until: Annotated[str | None, typer.Option(metavar="DAY", help="Fit up to here, and test on the rest.")] = None,
    day: Annotated[list[str] | None, typer.Option("--day", metavar="DAY", help="To predict. May be repeated.")] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="The columns time and value; humidity, volume_surface, loading_age, material; or a table's options.",
        ),
    ] = None,
    out: Out = None,
    lang: Lang = "en",
    units: Units = "si",
    excel: Excel = False,
    figures: Figures = False,
    as_json: Json = False,
) -> None:
    """Extend a short test of shrinkage or creep, with a prediction interval."""
    from hibiware.workflows.fit import fit_curve

    show = _shower(out, as_json, lang, units, excel, figures)
    options: dict[str, Any] = {"law": law, "until": until, "days": day or ()} | _overrides(changes)
    show(fit_curve(file, **options))


def _overrides(changes: list[str] | None) -> dict[str, Any]:
    from hibiware.case.load import parse_changes

    return parse_changes(changes)


def _shower(
    out: Path | None, as_json: bool, lang: str, units: str, excel: bool, figures: bool
) -> Callable[["Fit"], None]:
    """It checks the options now, before the fit is made."""
    wishes(lang, units, excel, figures, "" if out else "Add --out DIR")
    return lambda fit: _show(
        fit, out, as_json, fit.save(out, lang=lang, units=units, excel=excel, figures=figures) if out else []
    )


def _show(fit: "Fit", out: Path | None, as_json: bool, written: list[str]) -> None:
    if as_json:
        print(json.dumps(fit.summary, indent=2))
        return
    print("\n".join(_describe(fit.summary)))
    if out:
        print(f"Wrote {', '.join(written)} in {out}.\nTo use the values: hibiware run CASE --with {out / written[0]}")
    else:
        print("--out DIR writes the values for a run, and a figure.")


def _describe(summary: Mapping[str, Any]) -> list[str]:
    lines = [summary["title"]] if summary["title"] else []
    facts = (text.format(**summary) for key, text in _FACTS.items() if key in summary)
    lines += [re.sub(r" ± 0\.0+\b", "", text) for text in facts]  # what was given has no error
    for described in (summary, *([summary["by_age"]] if "by_age" in summary else [])):
        lines += ["", *_values(described)]
    if "predictions" in summary:
        rows = [
            [f"{row['day']:,.6g}", f"{row['value']:.4g}", _between([row["low"], row["high"]])]
            for row in summary["predictions"]
        ]
        lines += ["", *table([["Day", "Predicted", "95 % prediction interval"], *rows], text_columns=())]
    keys = [
        key
        for key in ("rms", "forecast_rms", "forecast_worst")
        if any(key in each for each in summary["series"].values())
    ]
    labels = {"rms": "RMS error", "forecast_rms": "Forecast, RMS", "forecast_worst": "at worst"}
    rows = [
        [name, f"{each['readings']:,}", *(f"{each[key]:.3g}" if key in each else "" for key in keys), each["unit"]]
        for name, each in summary["series"].items()
    ]
    lines += [
        "",
        *table([["", "Readings", *map(labels.__getitem__, keys), ""], *rows], text_columns=(0, len(keys) + 2)),
        "",
    ]
    return lines + [wrapped("Warning: ", text) for text in summary["warnings"]]


def _values(described: Mapping[str, Any]) -> list[str]:
    rows = [["", "Value", "Standard error", "95 % interval", ""]]
    for name, value in described["values"].items():
        shown = ["undetermined", ""] if value is None else [f"{value:.4g}", f"{described['standard_errors'][name]:.2g}"]
        rows.append([name, *shown, _between(described["intervals"][name]), described["units"][name]])
    strong = [each for each in described["correlations"] if abs(each["value"]) >= _STRONG]
    return table(rows, text_columns=(0, 4)) + [
        f"  Correlation of {' and '.join(each['between'])}: {each['value']:+.2f}" for each in strong
    ]


def _between(ends: list[float] | None) -> str:
    return "" if ends is None or None in ends else f"{ends[0]:.4g} to {ends[1]:.4g}"
