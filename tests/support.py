"""Small cases for tests."""

from copy import deepcopy

from hibiware import simulate
from hibiware.case.load import _override, check_case

PRISM = {
    "analysis": {"duration": 28},
    "environment": {"temperature": 20, "humidity": 60},
    "materials": {"concrete": {"water": 168, "cement": 336, "strength": 40, "drying_test": {"shrinkage": 600}}},
    "parts": {"prism": {"material": "concrete", "rectangle": {"width": 100, "height": 100}}},
}
PRISM_TOML = """
[analysis]
duration = 28
[environment]
temperature = 20
humidity = 60
[materials.concrete]
water = 168
cement = 336
strength = 40
[parts.prism]
material = "concrete"
rectangle = { width = 100, height = 100 }
[probes]
core = [0, 50]
"""


def case(*changes):
    """The prism with some dotted keys changed."""
    return changed(deepcopy(PRISM), changes)


def changed(tables, changes):
    for each in changes:
        for key, value in each.items():
            _override(tables, key, value)
    return check_case(tables)


def run(*changes):
    return simulate(case(*changes))


def rectangle(width, height, x=0, y=0, material="concrete"):
    return {"material": material, "rectangle": {"width": width, "height": height, "x": x, "y": y}}
