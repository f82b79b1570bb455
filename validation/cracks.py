"""A surface crack beside finite elements with a discrete crack, and beside finer meshes and steps."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hibiware import Case, simulate
from hibiware.case.load import check_case
from validation.findings import Finding, listed, on_days
from validation.heat import block, on_rock

RELEASE_LENGTHS = (400, 800, 1200, 1600, 2200)  # those of Ishikawa et al., read as cm
DAYS = (3, 5, 7)


def discrete_crack() -> dict[str, Any]:
    """From tools/discrete_crack."""
    return dict(json.loads(Path(__file__).with_name("discrete_crack.json").read_text(encoding="utf-8")))


def slab(release: float | None, *, tapered: bool = True, **analysis: Any) -> Case:
    """A stretch of a 2 m slab on rock, 10 m long. `tapered` lengths shrink to 0.01 mm at the tip, as in Table 2."""
    concrete = {"ageing": "ishikawa", "thermal_expansion": 10, "tensile_strength": 0.5}
    tables = on_rock(
        concrete=concrete, analysis={"duration": 7} | analysis, probes={"top": [0, 2000], "middle": [0, 1000]}
    )
    tables["restraint"] = {"length": 10_000, "ground": "strip"}
    tables["parts"] = {
        "rock": block(1000, 3000, -3000, material="rock", temperature=20, ground=True),
        "slab": block(1000, 2000, cast=0, temperature=20),
    }
    tables["surfaces"] = [{"heat_transfer": 0}, {"faces": ["top"], "heat_transfer": 11.7}]
    tables["bars"] = [{"size": "D22", "modulus": 210_000, "x": {"from": -400, "to": 400, "count": 5}, "y": 1900}]
    if release:
        lengths = {"release_length": release, "debond_length": 200}
        tables["cracks"] = {
            "crack": {"face": "top"} | {key: [each, 0.01 if tapered else each] for key, each in lengths.items()}
        }
    return check_case(tables)


def finite_elements() -> Iterator[Finding]:
    reference = discrete_crack()
    whole, source = simulate(slab(None)), "Discrete crack (scikit-fem)"
    worst = max(
        np.abs(on_days(whole, reference["days"], f"{probe}.stress") - reference["uncracked"][f"{probe}_stress"]).max()
        for probe in ("top", "middle")
    )
    yield Finding(source, "Uncracked, −1.03 to 0.76 MPa (allow 0.05)", f"Worst {worst:.3f} MPa", worst < 0.05)
    width, depth = (np.interp(DAYS, reference["days"], reference["runs"]["25"][key]) for key in ("width", "depth"))
    published = f"Width {listed(width, 3)} and depth {listed(depth)} mm at {listed(DAYS)} days"
    for tapered in (True, False):
        for release in RELEASE_LENGTHS:
            result = simulate(slab(release, tapered=tapered))
            ours = (
                f"{listed(on_days(result, DAYS, 'crack.width'), 3)} and {listed(on_days(result, DAYS, 'crack.depth'))}"
            )
            yield Finding(f"{source}, release {release} mm{', tapered' * tapered}", published, ours, None)


def finer_runs() -> Iterator[Finding]:
    def course(**analysis: Any) -> Any:
        result = simulate(slab(1200, **analysis))
        return np.array([on_days(result, (2, *DAYS), f"crack.{key}") for key in ("width", "depth")])

    usual = course()
    for name, analysis in (("half the step", {"step": "0.5 h"}), ("half the cells", {"refine": 2})):
        width, depth = np.abs(course(**analysis) / usual - 1).max(axis=1)
        found = f"Width moves by {width:.1%} and depth by {depth:.1%}"
        yield Finding(f"The same slab with {name}", "At 2 to 7 days (allow 5 %)", found, max(width, depth) < 0.05)


STUDIES = (finite_elements, finer_runs)
