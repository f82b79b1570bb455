"""Write the reference results, or check the model."""

import argparse
import json
import time
from pathlib import Path

from .checks import all_checks
from .slab import TENSILE_STRENGTH, solve

RESULTS = Path(__file__).parents[2] / "src/hibiware/validation/papers/discrete_crack.json"
RUNS = {"100": (0.1, True), "50": (0.05, True), "25": (0.025, True), "50 without bars": (0.05, False)}
METHOD = (
    "Half of a 2 m by 10 m slab on rock in scikit-fem: bilinear plane-stress elements, hourly incremental elasticity, "
    "and nodes at mid-length released one by one when their reaction passes the strength, which is "
    f"{TENSILE_STRENGTH} MPa. Depth is to the "
    "first node never released, seconds are CPU time, and the uncracked run has bars and 25 mm elements."
)


def run_meshes() -> dict[str, dict[str, object]]:
    runs = {}
    for name, (element, bars) in RUNS.items():
        start = time.process_time()
        history = solve(element, bars=bars)
        seconds = time.process_time() - start
        runs[name] = {
            "width": history.width.round(4).tolist(),
            "depth": history.depth.round().astype(int).tolist(),
            "bar_stress": history.bar_stress.round(1).tolist(),
            "unknowns": history.unknowns,
            "seconds": round(seconds, 1),
        }
        print(f"{name}: {history.unknowns} unknowns, {seconds:.1f} s")
    return runs


def write_results() -> None:
    whole = solve(0.025, cracks=False)
    uncracked = {
        "top_stress": whole.top_stress.round(3).tolist(),
        "middle_stress": whole.middle_stress.round(3).tolist(),
        "top_temperature": whole.top_temperature.round(2).tolist(),
        "middle_temperature": whole.middle_temperature.round(2).tolist(),
    }
    results = {
        "days": whole.days.round(4).tolist(),
        "runs": run_meshes(),
        "uncracked": uncracked,
        "method": METHOD,
    }
    RESULTS.write_text(json.dumps(results, separators=(",", ":")) + "\n", encoding="utf-8")


def report_checks() -> None:
    checks = list(all_checks())
    for check in checks:
        print(f"{check.name:40} {check.computed:9.4f}  exact {check.exact:9.4f}  {check.error:+.2%}")
    if failed := [check.name for check in checks if not abs(check.error) <= check.tolerance]:
        raise SystemExit("Outside the tolerance: " + "; ".join(failed))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.discrete_crack", description=__doc__)
    parser.add_argument("--check", action="store_true", help="compare the model with closed forms and write nothing")
    if parser.parse_args().check:
        report_checks()
    else:
        write_results()


if __name__ == "__main__":
    main()
