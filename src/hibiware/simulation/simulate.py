"""From a case to its result."""

from collections.abc import Callable

import numpy as np

from hibiware.case.load import naming
from hibiware.case.schema import Case
from hibiware.errors import InputError, SolverError
from hibiware.simulation.answers.collect import collect
from hibiware.simulation.answers.context import with_context
from hibiware.simulation.result import Result
from hibiware.simulation.setup.prepare import Prepared, prepare, scale_solids
from hibiware.simulation.solver.engine import run
from hibiware.simulation.solver.model import Model
from hibiware.simulation.solver.outcome import Outcome, Stopped
from hibiware.simulation.solver.reference import equivalent_humidity


def simulate(case: Case, *, progress: Callable[[float], None] | None = None) -> Result:
    """Run a case. workflows/result.py offers this to users, and describes it."""
    if not isinstance(case, Case):
        raise InputError("simulate takes a case, not a file. Call simulate(load_case(path)).")
    with naming(case._path):
        prepared = prepare(case)
        try:
            model, outcome = run_prepared(prepared, progress)
        except Stopped as stop:
            raise _with_what_came_before(stop, case, prepared) from None
        result = collect(prepared, outcome, equivalent_humidity(model, outcome) if model.dries_freely else None)
        return with_context(result, case, prepared)


def _with_what_came_before(stop: Stopped, case: Case, prepared: Prepared) -> SolverError:
    error, ours = SolverError(str(stop)), prepared.timeline.times[: len(stop.outcome.timeline.times)]
    if len(stop.outcome.times) > 1 and np.array_equal(ours, stop.outcome.timeline.times):  # and not a drying test's
        prepared.notes.warnings.insert(0, f"THE RUN IS INCOMPLETE. {stop}")
        error.result = with_context(collect(prepared, stop.outcome, None), case, prepared)
    return error


def run_prepared(prepared: Prepared, progress: Callable[[float], None] | None) -> tuple[Model, Outcome]:
    """The model scaled to its drying tests, and its run, with means over the last period."""
    model = scale_solids(prepared)
    mean_from = max(prepared.timeline.times[-1] - prepared.setting.period, 0.0)
    return model, run(model, prepared.timeline, mean_from=mean_from, progress=progress)
