"""Each study names its published source and its criterion."""

import numpy as np
import pytest

from validation import cracks, heat, indoors, outdoors, solver, stress


def name(study):
    return f"{study.__module__}.{study.__name__}"


def assert_met(findings):
    judged = [finding for finding in findings if finding.met is not None]
    assert judged
    assert [finding for finding in judged if not finding.met] == []


@pytest.mark.parametrize(
    "study",
    solver.STUDIES + indoors.STUDIES + heat.STUDIES + cracks.STUDIES + (stress.kelvin_chain, stress.default_mesh),
    ids=name,
)
def test_published_answers_are_met(study):
    assert_met(study())


@pytest.mark.parametrize(
    "study", [outdoors.first_year, outdoors.hollow_section, outdoors.sun_and_rain, outdoors.apparent], ids=name
)
def test_the_thesiss_findings_hold_on_real_weather(study, shared):
    assert_met(study(shared / "data" / "weather" / "jma"))


@pytest.mark.parametrize("member", ["wall", "wall_on_slab"])
def test_the_greatest_tension_is_that_of_3d_elements_less_the_effect_of_poissons_ratio(member):
    """A plane section has no stress across the member, which raises internal restraint by up to 1/(1 − 0.2)."""
    ours, theirs = stress.beside_3d(member)
    assert 0.8 < ours.max() / np.nanmax(theirs) < 1.05
    assert np.nanmax(np.abs(ours - theirs)) < 0.25 * np.nanmax(theirs)
