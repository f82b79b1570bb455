import numpy as np
import pytest

import hibiware
from hibiware.workflows.example import write_example
from tests.report.support import TITLE
from tests.support import case


@pytest.fixture(scope="session")
def wall(tmp_path_factory):
    """Two lifts on rock in generated weather, with bars, drying and a crack: every section has content."""
    changes = {
        "title": TITLE,
        "analysis.duration": 24,
        "analysis.moisture": True,
        "environment.climate": {"site": "yokosuka", "years": 1},
        "probes": {"=1+1": [0, 800], "中心 <i>": [0, 2800]},
        "cracks.through": {"parts": ["lower"], "face": "left"},
    }
    return hibiware.simulate(hibiware.load_case(write_example("wall", tmp_path_factory.mktemp("wall")), changes))


@pytest.fixture(scope="session")
def prism():
    return hibiware.simulate(case({"title": "=1+1", "parts.prism.age": 7, "probes": {"=1+1": [0, 50]}}))


@pytest.fixture(scope="session")
def fit(tmp_path_factory):
    """Of readings within 2 µ of the hyperbola 800·t/(20 + t)."""
    days, path = np.arange(1, 60, 3), tmp_path_factory.mktemp("fit") / "test.csv"
    readings = 800 * days / (20 + days) + 2 * (-1) ** np.arange(len(days))
    path.write_text("day,shrinkage\n" + "".join(f"{day},{each}\n" for day, each in zip(days, readings, strict=True)))
    return hibiware.fit_curve(path, days=[182])


@pytest.fixture(scope="session")
def prestress(tmp_path_factory):
    return hibiware.prestress(write_example("expansive", tmp_path_factory.mktemp("prestress")), {"title": TITLE})
