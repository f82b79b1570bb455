"""Write the table of restraint coefficients: python -m tools.restraint_table."""

import json
import time
from pathlib import Path

import numpy as np

from tools.restraint_table.bond import Grading, strip, wide

TABLE = Path(__file__).resolve().parents[2] / "src" / "hibiware" / "mechanics" / "ground.json"
# The first value, the last, and the number of nodes, which are evenly spaced in the logarithm.
AXES = {"length_ratio": (0.5, 100.0, 17), "width_ratio": (0.1, 30.0, 15), "modulus_ratio": (0.001, 10000.0, 22)}


def main() -> None:
    started = time.process_time()
    lengths, widths, ratios = (np.geomspace(*axis) for axis in AXES.values())
    on_wide, on_strip = [], []
    for length in lengths:
        on_wide.append([wide(length, width, ratios, Grading()) for width in widths])
        on_strip.append(strip(length, ratios, Grading(smallest=0.01, growth=2)))
        print(f"L/H = {length:.3g} after {time.process_time() - started:.0f} s", flush=True)
    tables: dict[str, dict[str, list]] = {
        "wide": {name: [[each[name] for each in row] for row in on_wide] for name in on_wide[0][0]},
        "strip": {name: [each[name] for each in on_strip] for name in on_strip[0]},
    }
    document = {"source": "python -m tools.restraint_table", "axes": AXES} | {
        # Adding zero turns −0.0 into 0.0.
        ground: {name: (np.round(values, 4) + 0.0).tolist() for name, values in table.items()}
        for ground, table in tables.items()
    }
    text = json.dumps(document, separators=(",", ":"), allow_nan=False).replace("],", "],\n")
    TABLE.write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
