import pytest

# A fully held tie that cools by 20 K: its stress is E·α·20, and its crack index its strength over that.
TIE = """
title = "=1+1"
analysis = { duration = 10, moisture = false, autogenous = false, heat = false, output_step = 1 }
environment.temperature = [[0, 20], [10, 0]]
materials.concrete = { stress_law = "elastic", modulus = 25000, tensile_strength = 2, thermal_expansion = 10 }
parts.tie = { material = "concrete", rectangle = { width = 200, height = 200 }, age = 365, temperature = 20 }
restraint = { axial = 1, bending = 1 }
limits.crack_index = 1
probes.core = [0, 100]
"""


@pytest.fixture
def tie(tmp_path):
    (tmp_path / "tie.toml").write_text(TIE)
    return tmp_path / "tie.toml"


@pytest.fixture
def outdoors(tmp_path):
    """The tie under three years of synthetic weather, each a step colder than the last."""
    import numpy as np
    import pandas as pd

    hours = pd.date_range("2021-01-01 01:00", "2024-01-01", freq="h")
    temperature = 15 - 4 * (hours.year - 2021) + 3 * np.sin(np.arange(len(hours)) * np.pi / 12)
    pd.DataFrame({"time": hours, "temperature": temperature.round(2)}).to_csv(tmp_path / "air.csv", index=False)
    text = TIE.replace("temperature = [[0, 20], [10, 0]]", 'weather = "air.csv"')
    (tmp_path / "outdoors.toml").write_text(text.replace("duration = 10", "start = 2021-06-01, duration = 10"))
    return tmp_path / "outdoors.toml"
