"""Small cases of fresh or held concrete."""

from hibiware import simulate
from hibiware.validation.benchmarks.heat import block, on_rock
from tests.support import changed

ELASTIC = {"stress_law": "elastic", "modulus": 25000, "tensile_strength": 2, "thermal_expansion": 10}
# A hardened 200 mm square at the air's temperature, which falls by 20 K
TIE = {
    "analysis": {"duration": 30, "moisture": False, "autogenous": False, "heat": False, "output_step": 0.25},
    "environment": {"temperature": [[0, 20], [20, 0], [30, 0]]},
    "materials.concrete": ELASTIC,
    "parts": {"tie": block(200, 200, age=365, temperature=20)},
    "restraint": {"axial": 1, "bending": 1},
    "probes": {"core": [0, 100]},
}
# A fresh 1 m square that loses no heat
INSULATED = {
    "parts": {"pier": block(1000, 1000, cast=0, temperature=20)},
    "surfaces": [{"heat_transfer": 0}],
    "restraint": None,
    "probes": {"core": [0, 500]},
}
LIFTS = {
    "parts.wall": block(1000, 1500, cast=0, temperature=20),
    "parts.upper": block(1000, 1500, 1500, cast=5, temperature=25),
    "probes": {"lower": [0, 750], "upper": [0, 2250], "joint": [0, 1499]},
}


def case(*changes):
    """The wall on rock, with some dotted keys changed."""
    return changed(on_rock(), changes)


def run(*changes):
    return simulate(case(*changes))


def by_day(*changes):
    return run(*changes).history.round({"day": 6}).set_index("day")
