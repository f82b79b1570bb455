"""Time the fits on synthetic logs, beside what they cannot avoid: reading the log, and running the case."""

import tempfile
from functools import partial
from pathlib import Path

import pandas as pd

import hibiware
from benchmarks.speed import in_turns, program
from validation import synthetic
from validation.synthetic import LINE, gauges_of, noisy, write_site

_POOR_START = "rise = 20, rate = 4"


def main(folder: Path) -> None:
    log = noisy(synthetic.slab(folder, LINE, {"analysis.duration": 31, "restraint": synthetic.RESTRAINT}), 0)
    gauges = gauges_of(LINE, strain=["100", "500", "900"], stress=["500"], stress_free_strain=["500"])
    site = write_site(folder, log, gauges, height=1000, case="case.toml")
    print(f"A month of 10-minute readings: {len(log):,} rows of {log.shape[1]} columns")
    for name in ("restraint", "modulus"):
        jobs = partial(getattr(hibiware, f"fit_{name}"), site), partial(pd.read_csv, folder / "log.csv")
        ours, reading, whole = in_turns(5, *jobs, partial(program, "fit", name, site))
        print(
            f"  {name}: {ours:.2f} s, {ours / reading:.0f} times pandas' reading of the log; the command {whole:.1f} s"
        )
    case = folder / "case.toml"
    case.write_text(case.read_text().replace("rise = 45, rate = 1.1", _POOR_START))
    one = hibiware.load_case(case, {"analysis.duration": 31, "analysis.output_step": "1 h"})
    ours, run = in_turns(3, partial(hibiware.fit_heat, site), partial(hibiware.simulate, one))
    print(f"  heat, five keys from a poor start: {ours:.1f} s, {ours / run:.0f} times one run")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
