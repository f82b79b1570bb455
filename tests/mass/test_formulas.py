"""The closed forms for young concrete, against the figures that their sources print."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hibiware.formulas.mass import adiabatic, ageing, ciria, editions, schindler, transfer
from hibiware.formulas.rebar import AREAS
from hibiware.materials.creep import fit_chain, retardation_times

KGF = 0.0980665  # MPa per kgf/cm²


def test_both_tables_of_adiabatic_rise_give_their_worked_values():
    """For 300 kg/m³ of ordinary cement at 20 °C, worked apart from our code."""
    assert adiabatic.jsce_2007("ordinary", 300, 20)[:2] == pytest.approx((46.0, 1.104), abs=1e-3)
    assert adiabatic.jci("ordinary", 300, 20)[:2] == pytest.approx((50.3, 1.232), rel=1e-3)


def test_ushiodas_table_1_gives_the_slabs_modulus_by_both_laws():
    ages = np.array([1, 3, 7])
    hyperbolic = ageing.hyperbolic_modulus(ages, a=1.5e-6 / KGF, b=2.7e-6 / KGF)
    assert hyperbolic == pytest.approx([23_300, 30_600, 33_700], abs=60)
    assert ageing.exponential_modulus(ages, e0=3.25e5 * KGF, alpha=1.76) == pytest.approx(
        [26_400, 31_700, 31_900], abs=60
    )


@given(cement=st.sampled_from(sorted(ageing.JCI_GROWTH)), ratio=st.floats(1.6, 2.5))
def test_every_curve_of_strength_passes_through_that_at_28_days(cement, ratio):
    assert ageing.jci_growth(cement, ratio).share(28) == pytest.approx(1, abs=0.003)
    assert ageing.jsce_growth(cement).share(28) == pytest.approx(1, abs=0.003)


def test_the_arrhenius_age_is_that_of_the_model_code():
    """MC90's exp(13.65 − 4000/(273 + T)), which is 0.998 and not 1 at 20 °C."""
    degrees = np.array([0, 20, 60])
    assert ageing.arrhenius_rate(degrees) == pytest.approx(np.exp(13.65 - 4000 / (273 + degrees)), rel=0.004)


def test_jcis_curve_gives_the_probabilities_of_its_three_targets():
    k = editions.EDITIONS["jci2016"].coefficients
    assert [editions.cracking_probability(index, k) for index in (1.0, 1.4, 1.85)] == pytest.approx(
        [50, 15, 5], abs=0.4
    )
    assert editions.cracking_probability(1e-9, k) == 100


def test_the_older_curve_meets_its_three_points_and_has_no_value_beyond():
    k = editions.EDITIONS["jsce2007"].coefficients
    assert [editions.cracking_probability(index, k) for index in (1.0, 1.45, 1.75)] == pytest.approx([85, 25, 5])
    assert editions.cracking_probability(0.9, k) is None
    assert editions.crack_width(1.0, 0.5, k) is None


@pytest.mark.parametrize("index", [0.8, 1.3])
def test_the_2016_width_needs_about_a_tenth_of_a_point_more_steel_than_that_of_2008(index):
    """As practitioners report of the revision, for 0.2 mm."""
    ratios = np.linspace(0.2, 0.9, 7001)
    first, second = (
        ratios[np.argmax([editions.crack_width(index, p, editions.EDITIONS[name].coefficients) <= 0.2 for p in ratios])]
        for name in ("jci2008", "jci2016")
    )
    assert 0.085 < second - first < 0.105


def test_ciria_c766_example_1():
    """C30/37 on flint: capacities of 60 and 112 µ, and widths of 0.08 and 0.14 mm at a spacing of 1061 mm."""
    growth, modulus = np.exp(0.25 * (1 - np.sqrt(28 / 3))), 1.1 * 22_000 * 3.8**0.3  # EN 1992-1-1, 3.1.2 and 3.1.3
    early = ciria.strain_capacity(2.9 * growth, modulus * growth**0.3, ciria.EARLY_CREEP)
    late = ciria.strain_capacity(2.9, modulus, ciria.LATE_CREEP)
    assert (early, late) == pytest.approx((60, 112), abs=0.6)
    assert [ciria.crack_width(101, early, 1061), ciria.crack_width(185, late, 1061)] == pytest.approx(
        [0.08, 0.14], abs=0.006
    )
    assert ciria.crack_width(59, early, 1061) == 0


def test_a_pipes_coefficient_is_tanabes_in_its_old_units_too():
    assert transfer.pipe_wall(0.4) == pytest.approx(1.163 * (4.75 * 40 + 43), rel=0.002)


def test_bar_areas_are_those_of_their_nominal_diameters():
    """JIS G 3112 and ASTM A615 go by eighths of an inch up to D25 and #8."""
    for jis, astm in (("D10", 3), ("D13", 4), ("D16", 5), ("D19", 6), ("D22", 7), ("D25", 8)):
        assert [AREAS[jis], AREAS[f"#{astm}"]] == pytest.approx([np.pi / 4 * (25.4 * astm / 8) ** 2] * 2, rel=0.02)


def test_slag_and_fly_ash_slow_the_hydration_and_let_more_of_it_happen():
    """The signs of Schindler and Folliard's regressions, on a cement that has a usual heat."""
    plain = schindler.TYPICAL["ordinary"]
    assert 430 < schindler.total_heat(plain) < 500
    for blend in (schindler.TYPICAL["slag-b"], schindler.TYPICAL["fly-ash-b"]):
        assert schindler.time_parameter(blend) > schindler.time_parameter(plain)
        assert schindler.ultimate_degree(blend, 0.5) > schindler.ultimate_degree(plain, 0.5)


@given(days=st.floats(1, 40_000), power=st.floats(0.1, 0.6))
def test_the_chain_follows_a_logarithm_and_a_power_over_any_duration(days, power):
    loaded = np.geomspace(0.1, days, 50)
    shapes = -np.expm1(-loaded[:, None] / retardation_times(days))
    for law in (np.log1p, lambda time: time**power):
        amplitudes = fit_chain(lambda age, time, law=law: law(time) / age, np.array([1.0, 10.0]), days)
        assert amplitudes.min() >= 0
        assert shapes @ amplitudes[1] == pytest.approx(law(loaded) / 10, abs=0.01 * law(days) / 10)
