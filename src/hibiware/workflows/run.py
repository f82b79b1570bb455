"""Run a case file into a folder of results."""

import json
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hibiware.case.load import load_case
from hibiware.case.pieces import check_pieces_apply, read_piece
from hibiware.errors import SolverError
from hibiware.files import Output, begins_with, check_writable, write_outputs
from hibiware.workflows.figures import is_figure, remove_figures, save_figure

if TYPE_CHECKING:
    from hibiware.simulation.result import Result

FIGURES = ("history.png", "fields.png", "cracks.png")
_SUMMARY_HEAD = b'"program": "hibiware"'


def run_case(
    path: Path,
    folder: Path,
    *,
    pieces: Sequence[Path] = (),
    overrides: Mapping[str, Any] | None = None,
    figures: bool = True,
    progress: Callable[[float], None] | None = None,
) -> tuple["Result", list[str]]:
    """Returns the result and the names of the files written. Mistakes in the case or the folder show before the run."""
    fitted = {key: value for piece in pieces for key, value in read_piece(piece).items()}
    case = load_case(path, {**fitted, **(overrides or {})})
    check_pieces_apply(case, fitted)
    # Loaded only now, so that a mistake in the case is reported at once.
    from hibiware.report.table import HISTORY_HEAD
    from hibiware.simulation.result import is_netcdf_result
    from hibiware.simulation.simulate import simulate

    ours = {
        "summary.json": begins_with(_SUMMARY_HEAD, within=10),
        "history.csv": begins_with(HISTORY_HEAD),
        "result.nc": is_netcdf_result,
    } | dict.fromkeys(FIGURES[: 3 if case.cracks else 2] if figures else (), is_figure)
    check_writable(folder, ours)
    try:
        result = simulate(case, progress=progress)
    except SolverError as error:
        if error.result is not None:
            _write(error.result, folder, {name: is_ours for name, is_ours in ours.items() if name not in FIGURES})
            error.args = (f"{error} The results up to there are in {folder}.",)
        raise
    _write(result, folder, ours)
    return result, list(ours)


def _write(result: "Result", folder: Path, ours: Mapping[str, Callable[[Path], bool]]) -> None:
    from hibiware.report.table import write_history
    from hibiware.simulation.result import netcdf_output

    writers: dict[str, Callable[[Path], object]] = {
        "summary.json": lambda file: file.write_text(summary_json(result, ascii_only=False) + "\n", encoding="utf-8"),
        "history.csv": partial(write_history, result),
        "result.nc": netcdf_output(result).write,
        **dict.fromkeys(FIGURES, partial(_write_figure, result)),
    }
    write_outputs(folder, {name: Output(writers[name], is_ours) for name, is_ours in ours.items()})
    remove_figures(folder, [name for name in FIGURES if name not in ours])


def summary_json(result: "Result", *, ascii_only: bool) -> str:
    return json.dumps(result.summary, indent=2, ensure_ascii=ascii_only)


def _write_figure(result: "Result", path: Path) -> None:
    from hibiware.report.cracks import plot_cracks
    from hibiware.report.fields import plot_fields
    from hibiware.report.history import plot_history

    plots: list[Callable[[Result], Any]] = [plot_history, plot_fields, plot_cracks]
    save_figure(plots[FIGURES.index(path.name)](result), path)
