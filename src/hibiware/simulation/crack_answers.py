"""What a run found of its cracks, in the user's units: histories, the open zone, the summary and its warnings."""

from typing import Any

import numpy as np

from hibiware.mechanics.cracks import state
from hibiware.simulation.prepare import Prepared
from hibiware.simulation.result import HIGHEST
from hibiware.simulation.solver.outcome import Outcome
from hibiware.units import DAY, MEGAPASCAL, MILLIMETRE

_COLUMNS = {
    "width": state.WIDTH,
    "depth": state.DEPTH,
    "tip_width": state.TIP_WIDTH,
    "open_from": state.OPEN_FROM,
    "open_to": state.OPEN_TO,
    "bar_stress": state.BAR_STRESS,
}
# The mouth of an edge crack of depth a opens by 5.83·a·σ/E, so no release can be longer than that (Tada et al.).
_RELEASE_PER_DEPTH = 5.83


def crack_variables(prepared: Prepared, outcome: Outcome) -> dict[str, Any]:
    if outcome.cracks is None:
        return {}
    log, names = outcome.logs["cracks"], list(prepared.case.cracks or ())
    found: dict[str, Any] = {"crack": ("crack", np.array(names, str))}
    for name, column in _COLUMNS.items():
        unit, size = ("MPa", MEGAPASCAL) if name == "bar_stress" else ("mm", MILLIMETRE)
        for suffix, table in (("", log.rows), (HIGHEST, log.highest))[: 1 + name.endswith(("width", "stress"))]:
            values = table[:, column :: state.READINGS] / size + 0.0
            if name == "bar_stress":
                values[:, outcome.cracks.state["first_bar"] == outcome.cracks.state["last_bar"]] = np.nan
            found[f"crack_{name}{suffix}"] = ("day", "crack"), values, {"units": unit}
    times, openings = outcome.cracks.times, outcome.cracks.openings
    return found | {
        "opening_day": ("opening_day", times / DAY),
        "opening_edges": (("crack", "level_edge"), outcome.cracks.edges / MILLIMETRE, {"units": "mm"}),
        "opening": (("opening_day", "crack", "level"), (openings / MILLIMETRE).astype(np.float32), {"units": "mm"}),
    }


def crack_summary(prepared: Prepared, outcome: Outcome, warnings: list[str]) -> dict[str, Any]:
    """Keys for the summary. It adds to `warnings`."""
    if outcome.cracks is None:
        return {}
    names = list(prepared.case.cracks or ())
    cracks = {name: _answers(prepared, outcome, index, name, warnings) for index, name in enumerate(names)}
    unbalanced = outcome.logs["cracks"].highest[:, state.UNBALANCED :: state.READINGS].max()
    widest = max(each["max_width"] for each in cracks.values())
    return {"max_crack_width": widest, "cracks": cracks, "crack_balance_error": float(unbalanced)}


def _answers(prepared: Prepared, outcome: Outcome, index: int, name: str, warnings: list[str]) -> dict[str, Any]:
    case, log = prepared.case, outcome.logs["cracks"]
    assert outcome.cracks is not None and case.cracks is not None and case.limits is not None
    crack, given, first = outcome.cracks.state[index], case.cracks[name], index * state.READINGS
    widest, surface, use = (log.peak(first + column) for column in (state.WIDEST, state.WIDTH, state.BAR_USE))
    depth = log.rows[:, first + state.DEPTH]
    other = outcome.cracks.state[crack["opposite"]]["depth"] if crack["opposite"] != index else 0.0
    answers: dict[str, Any] = {
        "parts": given.parts,
        "max_width": widest.value / MILLIMETRE,
        "max_surface_width": surface.value / MILLIMETRE,
        "final_width": log.rows[-1, first + state.WIDTH] / MILLIMETRE,
        "depth": depth[-1] / MILLIMETRE,
        "through": bool(depth[-1] + other >= 0.999 * crack["thickness"]),
    }
    if depth[-1] > 0:
        answers |= {"first_day": outcome.cracks.began[index] / DAY, "max_width_day": widest.time / DAY}
        answers["max_surface_width_day"] = surface.time / DAY
    if crack["first_bar"] < crack["last_bar"]:
        answers |= {"max_bar_stress": log.peak(first + state.BAR_STRESS).value / MEGAPASCAL, "yields": use.value > 1}
    answers["exceeded"] = answers["max_width"] > (case.limits.crack_width or np.inf)
    if use.value > 1:
        warnings.append(
            f"cracks.{name}: its bars yield, at {use.value:.2f} times their strength on day {use.time / DAY:,.4g}. "
            "They are taken as elastic, so the real crack is wider. Add steel."
        )
    if crack["passed_over"] and crack["opposite"] == index and not answers["through"]:
        warnings.append(f"cracks.{name}: the opposite face passes its strength too. Add a crack from that face.")
    then = float(np.interp(surface.time, outcome.times, depth))
    if 0 < _RELEASE_PER_DEPTH * then < crack["release_surface"] and then < 0.999 * crack["thickness"] - other:
        warnings.append(
            f"cracks.{name}: when widest at the surface it is only {then / MILLIMETRE:.0f} mm deep. So shallow a crack "
            "releases at most six times its depth, so that width is too large. Shorten release_length."
        )
    return answers
