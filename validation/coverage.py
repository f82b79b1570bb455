"""How often the fits' 95 % intervals hold the truth, on synthetic logs: `python -m validation.coverage`."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

import hibiware
from hibiware import Fit
from validation import synthetic
from validation.synthetic import LINE, MIDDLE, gauges_of, noisy, write_site

Study = tuple[Callable[[int, float], Fit], Mapping[str, float]]  # a fit by the seed and the memory, and the truth
_MEMORIES = (0.0, 0.9, 0.99)  # from one reading to the next


def restraint(folder: Path) -> Study:
    log, gauges = synthetic.held_slab(folder), gauges_of(LINE, strain=["100", "500", "900"], stress_free_strain=["500"])

    def fit(seed: int, memory: float) -> Fit:
        return hibiware.fit_restraint(write_site(folder, noisy(log, seed, memory), gauges, height=1000))

    return fit, synthetic.RESTRAINT


def modulus(folder: Path) -> Study:
    log = synthetic.stiffening_slab(folder, {"law": "hyperbolic", **synthetic.MODULUS})
    gauges = gauges_of(MIDDLE, strain=MIDDLE, stress=MIDDLE)
    return lambda *noise: hibiware.fit_modulus(write_site(folder, noisy(log, *noise), gauges)), synthetic.MODULUS


def heat(folder: Path) -> Study:
    places = {name: LINE[name] for name in ("100", "500", "900")}
    log, keys = synthetic.slab(folder, places, {"analysis.output_step": "1 h"}), list(synthetic.HEAT)

    def fit(seed: int, memory: float) -> Fit:
        site = write_site(folder, noisy(log, seed, memory), gauges_of(places), case="case.toml", vary=keys)
        return hibiware.fit_heat(site)

    return fit, synthetic.HEAT


def curve(folder: Path) -> Study:
    days, truth = np.arange(1.0, 57), {"final": 700, "half_time": 30}

    def fit(seed: int, memory: float) -> Fit:
        noise = synthetic.noise(np.random.default_rng(seed), len(days), 5.0, memory)
        table = {"days": days, "shrinkage": truth["final"] * days / (truth["half_time"] + days) + noise}
        pd.DataFrame(table).to_csv(folder / "test.csv", index=False)
        return hibiware.fit_curve(folder / "test.csv")

    return fit, truth


def covered(study: Study, memory: float, repeats: int) -> tuple[float, float]:
    """The share of the intervals that hold the truth, and the RMS of the errors counted in standard errors."""
    fit, truth = study
    inside, errors = [], []
    for summary in (fit(seed, memory).summary for seed in range(repeats)):
        for name, value in truth.items():
            inside.append(summary["intervals"][name][0] <= value <= summary["intervals"][name][1])
            errors.append((summary["values"][name] - value) / summary["standard_errors"][name])
    return float(np.mean(inside)), float(np.sqrt(np.mean(np.square(errors))))


if __name__ == "__main__":
    print("| Fit | Repeats |", *(f"Correlation {memory:g} |" for memory in _MEMORIES), "\n|---|---|---|---|---|")
    for make, repeats in ((restraint, 100), (modulus, 100), (curve, 100), (heat, 30)):
        with tempfile.TemporaryDirectory() as folder:
            study = make(Path(folder))
            cells = (f"{covered(study, memory, repeats)[0]:.0%} |" for memory in _MEMORIES)
            print(f"| `{make.__name__}` | {repeats} |", *cells, flush=True)
