"""The expected values follow from the held tie's closed form: index = strength / (R·E·α·ΔT) = 0.2·strength / R."""

import csv
import json
from datetime import date, datetime
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from typer.testing import CliRunner

from hibiware import InputError, load_case, search, sweep, uncertainty
from hibiware.cli.main import app
from hibiware.studies import distributions, spread
from hibiware.studies.plans import Choices, Search
from hibiware.studies.values import parse_values, read_table
from hibiware.workflows.example import write_example

STRENGTH, HELD = "materials.concrete.tensile_strength", "restraint.axial"
CHOICES = f"""
[choices.joints]
none = {{ cost = 0 }}
few = {{ cost = 4, set = {{ "{HELD}" = 0.5 }} }}
many = {{ cost = 11, set = {{ "{HELD}" = 0.25 }} }}
[choices.concrete]
strong = {{ cost = 5, set = {{ "{STRENGTH}" = 3 }} }}
usual = {{ cost = 0 }}
[choices.paint]
no = {{ cost = 0 }}
yes = {{ cost = 1, set = {{ title = "Painted" }} }}
"""


def call(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).stdout


def test_the_promised_command_lists_a_grid_in_order(tie, tmp_path):
    grid = ["--vary", f"{STRENGTH}=3,2", "--vary", f"{HELD}=0.25..1 by 0.25"]
    printed = call("sweep", tie, *grid, "--out", tmp_path / "out", "--json")
    points = list(product((3, 2), (0.25, 0.5, 0.75, 1)))
    runs = json.loads(printed)["runs"]
    assert [run["inputs"] for run in runs] == [{STRENGTH: strength, HELD: held} for strength, held in points]
    assert [run["summary"]["min_crack_index"] for run in runs] == approx([0.2 * each / held for each, held in points])
    assert (tmp_path / "out" / "study.json").read_text() == printed
    assert "8 kept from before" in call("sweep", tie, *grid, "--out", tmp_path / "out")


def test_a_table_gives_rows_and_a_bad_one_stops_no_other(tie, tmp_path):
    (tmp_path / "rows.csv").write_text(f"{STRENGTH};{HELD};title\n3;0.5;=2+2\n-1;1;x\n1500 kPa;;y\n", encoding="utf-16")
    assert "Run 2 failed" in call("sweep", tie, "--table", tmp_path / "rows.csv", "--out", tmp_path / "out")
    with (tmp_path / "out" / "runs.csv").open(encoding="utf-8-sig") as file:
        first, bad, last = csv.DictReader(file)
    assert (first["verdict"], first["title"], float(first["min_crack_index"])) == ("met", "'=2+2", approx(1.2))
    assert (bad["verdict"], bad["min_crack_index"]) == ("failed", "") and STRENGTH in bad["error"]
    assert "not met" in last["verdict"] and float(last["min_crack_index"]) == approx(0.3)


def test_a_table_is_read_as_japanese_excel_saves_it(tmp_path):
    (tmp_path / "rows.csv").write_text("analysis.start,title,x,\r\n2026/3/14 9:00,壁,１５．５,\r\n", encoding="cp932")
    assert read_table(tmp_path / "rows.csv") == [{"analysis.start": datetime(2026, 3, 14, 9), "title": "壁", "x": 15.5}]


def test_a_kept_run_is_not_taken_for_a_changed_case_or_weather(outdoors, tmp_path):
    def resumed():
        return sweep(outdoors, {HELD: [1]}, folder=tmp_path / "out").summary["resumed"]

    assert (resumed(), resumed()) == (0, 1)
    outdoors.write_text(outdoors.read_text().replace("25000", "26000"))
    assert resumed() == 0
    (tmp_path / "air.csv").write_text((tmp_path / "air.csv").read_text().replace(",15.0", ",15.1"))
    assert resumed() == 0


@pytest.mark.parametrize("name", ["runs.csv", "runs.sqlite", "study.json"])
def test_a_users_file_is_not_overwritten(tie, tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="in the way"):
        call("sweep", tie, "--vary", f"{HELD}=1", "--out", tmp_path)
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["sweep"], "Nothing is varied"),
        (["sweep", "--vary", "restraint.axail=1,2"], "No run succeeded.*axial"),
        (["sweep", "--vary", f"{HELD}=1,,2"], "no list of values"),
        (["sweep", "--vary", f"{HELD}=1..0 by 1"], "no range"),
        (["sweep", "--vary", f"{HELD}=0..1 by 0.001", "--vary", f"{STRENGTH}=1..3 by 0.001"], "limit is 100,000"),
        (["sweep", "--vary", f"{HELD}=1", "--cores", "0"], "cores = 0"),
        (["uncertainty", "--vary", f"{HELD}=normal(1, -1)"], "no distribution"),
        (["uncertainty", "--weather-years"], "no weather whose year"),
    ],
)
def test_a_mistake_is_named(tie, tmp_path, words, message):
    with pytest.raises(InputError, match=message):
        call(*words, tie, "--out", tmp_path / "out")


def test_values_are_read_as_a_case_file_has_them():
    assert parse_values("k", "low-heat, 10 yr,2") == ["low-heat", "10 yr", 2]
    assert parse_values("k", "[0, 1], { a = 2 }") == [[0, 1], {"a": 2}]
    assert parse_values("k", "2026-01-25..2026-02-10 by 7") == [date(2026, 1, 25), date(2026, 2, 1), date(2026, 2, 8)]


def test_uncertainty_gives_the_closed_forms_spread_chance_and_bands(tie, tmp_path):
    """With the strength uniform from 2 to 6 the index is uniform from 0.4 to 1.2, and over 1 a quarter of the time."""
    vary = {STRENGTH: "uniform(2, 6)", "materials.concrete.specific_heat": stats.norm(1000, 50)}
    study = uncertainty(tie, vary, runs=32, cores=1)
    index = study.summary["outcomes"]["min_crack_index"]
    assert [index[key] for key in ("p5", "p50", "p95", "mean")] == approx([0.44, 0.8, 1.16, 0.8], abs=0.025)
    assert (
        list(index["importance"].values()) == approx([1, 0], abs=1e-6) and next(iter(index["importance"])) == STRENGTH
    )
    assert study.summary["chance_of_meeting"]["all"]["value"] == 0.25
    band = study.bands.query("column == 'core.tensile_strength'").iloc[[20, 120, -1]]
    assert band[["p5", "p50", "p95"]].to_numpy() == approx(np.tile([2.2, 4, 5.8], (3, 1)), abs=0.125)
    assert "bands.csv" in study.save(tmp_path / "out")
    assert uncertainty(tie, vary, runs=8).table.equals(study.table[:8])
    assert not uncertainty(tie, vary, runs=8, seed=1).table.equals(study.table[:8])


def test_importance_is_sobols_index_of_a_known_function():
    """For a + 2b + a·b with independent inputs of mean 0 and variance 1, the indices are 1/6 and 4/6."""
    inputs = [distributions.uncertain("a", "normal(0, 1)"), distributions.uncertain("b", "choice(-1, 1)")]
    shares, rows = distributions.draw(inputs, 1024, 0)
    values = np.array([row["a"] + 2 * row["b"] + row["a"] * row["b"] for row in rows])
    assert spread.importance(inputs, shares, values) == approx({"a": 1 / 6, "b": 4 / 6}, abs=0.01)
    law = distributions.uncertain("c", "lognormal(30, 6)").law
    assert (law.mean(), law.std()) == approx((30, 6))


def test_the_weather_years_are_those_of_the_record_or_ten_generated(outdoors, tmp_path):
    table = uncertainty(outdoors, weather_years=True, runs=8, cores=1).table
    index = table.groupby(table["analysis.start"].dt.year)["min_crack_index"].mean()
    assert index.to_dict() == approx({2021 + year: 8 / (20 - 12 + 4 * year) for year in range(3)}, rel=0.01)
    calendar = write_example("calendar", tmp_path)
    years = distributions.weather_years(load_case(calendar))
    assert len(set(sweep(calendar, {years.key: years.choices[:2]}).table["peak_temperature"])) == 2


def test_search_finds_the_cheapest_plans_and_none_that_only_adds_to_one(tie, tmp_path):
    (tmp_path / "choices.toml").write_text(CHOICES)
    plans = search(tie, tmp_path / "choices.toml", cores=1).summary["plans"]
    assert [(plan["cost"], *plan["choices"].values()) for plan in plans] == [
        (9, "few", "strong", "no"),
        (11, "many", "usual", "no"),
    ]
    assert [plan["outcomes"]["min_crack_index"] for plan in plans] == approx([1.2, 1.6])
    assert "stopped after 3 runs" in call(
        "search", tie, tmp_path / "choices.toml", "--most-runs=3", "--out", tmp_path / "a"
    )
    none = call("search", tie, tmp_path / "choices.toml", "--set=limits.crack_index=3", "--out", tmp_path / "b")
    assert "No plan meets the limits" in none


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHOICES.replace("title", f'"{HELD}"'), "both set restraint.axial"),
        ('meet = "max_crack_width"' + CHOICES, "which this case does not give"),
        (CHOICES.replace("cost = 4, ", ""), r"choices\.joints\.few\.cost is missing"),
    ],
)
def test_a_mistake_in_the_choices_is_named(tie, tmp_path, text, message):
    (tmp_path / "choices.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        search(tie, tmp_path / "choices.toml", cores=1)


@given(st.lists(st.lists(st.integers(-5, 20), min_size=1, max_size=4), min_size=1, max_size=4))
def test_plans_come_once_each_in_the_order_of_their_cost(costs):
    choices = {f"c{i}": {f"o{j}": {"cost": cost} for j, cost in enumerate(each)} for i, each in enumerate(costs)}
    finder = Search(Choices.model_validate({"choices": choices}))
    plans = list(finder._by_cost())
    assert len(set(plans)) == len(plans)
    assert list(map(finder.cost, plans)) == sorted(map(sum, product(*costs)))
