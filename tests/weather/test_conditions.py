"""Expected values: the closed forms in each signal's definition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hibiware.weather.conditions import Constant, Cycle, Indoors, Schedule


def test_a_cycle_starts_at_its_mean_and_rises():
    assert_allclose(Cycle(70, 20, 400).at([0, 100, 300, 400]), [70, 90, 50, 70])


def test_a_schedule_is_linear_held_outside_and_takes_the_earlier_value_at_a_jump():
    schedule = Schedule([0, 10, 10, 20], [1, 2, 6, 8])
    assert_allclose(schedule.at([-5, 0, 5, 10, 10 + 1e-9, 15, 99]), [1, 1, 1.5, 2, 6, 7, 8])
    assert_allclose(Schedule([0, 0], [1, 2]).at([0, 1]), [1, 2])


@given(st.dictionaries(st.integers(-50, 50), st.floats(-9, 9), min_size=1), st.floats(-60, 60))
def test_without_jumps_a_schedule_is_numpys_interpolation(points, time):
    times, values = zip(*sorted(points.items()), strict=True)
    assert Schedule(times, values).at(time) == pytest.approx(np.interp(time, times, values), abs=1e-9)


def test_indoors_gives_the_values_at_the_ends_of_steps_and_no_weather():
    forcing = Indoors(Constant(20), Schedule([0, 10], [0, 1])).forcing(np.array([0.0, 2.0, 5.0]))
    assert_allclose(forcing[:2], [[20, 20], [0.2, 0.5]])
    assert forcing.temperature.dtype == np.float64
    assert not np.any(forcing[2:])
