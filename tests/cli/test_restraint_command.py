import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from hibiware import InputError
from hibiware.cli.main import app

BLOCK = {"length": 5000, "height": 1000, "width": 1000, "modulus_ratio": 10}


def arguments(**changes):
    options = {name: value for name, value in (BLOCK | changes).items() if value is not None}
    return ["restraint", *(f"--{name.replace('_', '-')}={value}" for name, value in options.items())]


def restraint(*flags, **changes):
    return CliRunner().invoke(app, [*arguments(**changes), *flags], catch_exceptions=False).stdout


def answer(**changes):
    return json.loads(restraint("--json", **changes))


def test_the_promised_command_gives_the_converged_finite_element_benchmark():
    found = answer()
    expected = {"axial": 0.172, "bending": 0.884, "axial_from_bending": -0.079, "bending_from_axial": -0.181}
    assert list(found) == [*expected, "lateral", "warnings"]
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.005)
    assert found["warnings"] == []


def test_a_strip_needs_no_width_and_gives_the_plane_stress_benchmark():
    found = answer(ground="strip", width=None)
    assert (found["axial"], found["bending"]) == pytest.approx((0.088, 0.765), abs=0.005)
    assert "lateral" not in found
    assert "vertical axis" not in restraint(ground="strip", width=None)
    assert answer(ground="Strip")["lateral"] == answer()["lateral"]


def test_lengths_may_carry_units():
    assert answer(length="5 m", height="100 cm", width="1m") == answer()


def test_the_text_names_the_ground_and_the_coefficients():
    text = restraint()
    assert "wide ground" in text
    assert f"R_N   {answer()['axial']:6.3f}" in text


@pytest.mark.parametrize(
    ("outside", "edge", "said"),
    [
        ({"length": "150 m"}, {"length": "100 m"}, "L/H = 150 is outside the computed range, 0.5 to 100."),
        ({"width": 60}, {"width": 100}, "The values are for W/H = 0.1 instead."),
        ({"modulus_ratio": 5e4}, {"modulus_ratio": 1e4}, "The values are for Ec/Er = 10000 instead."),
        ({"width": 60, "ground": "strip"}, {"width": 100, "ground": "strip"}, "The lateral coefficient is for"),
    ],
)
def test_outside_the_table_it_gives_the_edge_and_says_so(outside, edge, said):
    found = answer(**outside)
    (warning,) = found["warnings"]
    assert said in warning
    assert found | {"warnings": []} == answer(**edge)
    assert "Warning:" in restraint(**outside)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"length": 20}, '--length = 20 looks like m. .* write 20000 or "20'),
        ({"length": 120}, "--length = 120 looks like m"),
        ({"height": 1.5}, "--height = 1.5 looks like m"),
        ({"height": 0}, "--height = 0 is out of range. Give a value from"),
        ({"width": "3 kg"}, "--width = 3 kg .* does not convert to mm"),
        ({"width": None}, "--width is missing. Give"),
        ({"modulus_ratio": -1}, "--modulus-ratio = -1 is out of range"),
        ({"modulus_ratio": "nan"}, "--modulus-ratio = nan is not a finite number"),
        ({"modulus_ratio": "30 GPa"}, "--modulus-ratio = 30 GPa takes no unit"),
        ({"ground": "stripe"}, 'Did you mean "strip"'),
    ],
)
def test_a_mistake_names_its_place_and_cure(mistake, message):
    with pytest.raises(InputError, match=message):
        restraint(**mistake)


def test_a_mistake_exits_with_status_2_and_no_traceback():
    done = subprocess.run([sys.executable, "-m", "hibiware", *arguments(length=20)], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("--length = 20 looks like m.")


def test_the_command_loads_neither_the_compiler_nor_scipy():
    command = [sys.executable, "-X", "importtime", "-m", "hibiware", *arguments()]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert not {line.rpartition("|")[2].strip() for line in log.splitlines()} & {"numba", "scipy", "pint"}
