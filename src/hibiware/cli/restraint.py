"""The command `restraint`."""

import json
from typing import Annotated, Any

import typer

from hibiware.cli.layout import section, table
from hibiware.cli.options import Json

_LABELS = {
    "axial": ("Axial", "R_N"),
    "bending": ("Bending", "R_M"),
    "axial_from_bending": ("Axial force from free curvature", "R_NM"),
    "bending_from_axial": ("Moment from free axial strain", "R_MN"),
    "lateral": ("Bending about the vertical axis", ""),
}


def restraint(
    *,
    length: Annotated[str, typer.Option(metavar="MM", help='The length of the pour, in mm or with a unit: "20 m".')],
    height: Annotated[str, typer.Option(metavar="MM", help="Its height.")],
    width: Annotated[str | None, typer.Option(metavar="MM", help="Its width. Optional on strip ground.")] = None,
    modulus_ratio: Annotated[
        str, typer.Option(metavar="EC/ER", help="Young's modulus of the concrete over that of the ground.")
    ],
    ground: Annotated[
        str, typer.Option(metavar="wide|strip", help="Ground that extends all round, or is only as wide as the pour.")
    ] = "wide",
    as_json: Json = False,
) -> None:
    """The restraint coefficients of a pour on elastic ground."""
    from hibiware.workflows.restraint import restraint_summary

    summary = restraint_summary(length, height, width, modulus_ratio, ground)
    print(json.dumps(summary, indent=2, allow_nan=False) if as_json else _describe(summary, ground.strip().lower()))


def _describe(summary: dict[str, Any], ground: str) -> str:
    rows = [[*labels, f"{summary[name]:z.3f}"] for name, labels in _LABELS.items() if name in summary]
    return "\n".join(
        [
            f"Restraint at mid-length, bonded to {ground} ground (0 is free, 1 is fully held)",
            *table(rows, text_columns=(0, 1)),
            *section("Warning:", summary["warnings"]),
        ]
    )
