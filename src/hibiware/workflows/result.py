"""A run's result as the user holds it: the numbers, with their figures and their report."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from hibiware.errors import InputError, SolverError, suggest
from hibiware.files import write_outputs
from hibiware.report.words.voice import Voice
from hibiware.simulation import result as numbers
from hibiware.workflows.reporting import RUN_FIGURES, output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hibiware.case.schema import Case


class Result(numbers.Result):
    """What `simulate` and `load_result` return."""

    def plot(self, figure: str = "history", *, lang: str = "en", units: str = "si") -> "Figure":
        """One of the report's figures.

        Args:
            figure: "section", "weather", "history", "fields", "cracks" or "formulas".
            lang: "en" or "ja".
            units: "si" or "us". It changes the scales of the axes, and their data stay in SI.
        """
        from hibiware.report.pages.run import draw

        if figure not in RUN_FIGURES:
            raise InputError(f'"{figure}" is not a figure of a result. {suggest(str(figure), RUN_FIGURES)}')
        return draw(self, figure, Voice(lang, units))

    def save(self, path: str | PathLike[str], *, lang: str = "en", units: str = "si") -> None:
        """Write the report (.html), the workbook (.xlsx) or, under any other name, NetCDF that `load_result` opens.

        It replaces an earlier file of the same kind, but no other. `lang` and `units` are as for `plot`.
        """
        path, say = Path(path), Voice(lang, units)
        if path.suffix.lower() not in (".html", ".xlsx"):
            if say != Voice():
                raise InputError(f"{path}: lang and units are for a report. End the name in .html or .xlsx.")
            super().save(path)
            return
        from hibiware.report.pages.run import run_document

        write_outputs(path.parent, {path.name: output(run_document(self, say), path.name)})

    def _repr_html_(self) -> str:
        from hibiware.report.output.document import Items
        from hibiware.report.output.page import render_blocks
        from hibiware.report.pages.verdict import verdict_blocks

        warnings = [Items("Warnings", texts)] if (texts := self.summary["warnings"]) else []
        return render_blocks(self.summary["title"], [*verdict_blocks(self, Voice()), *warnings])


def simulate(case: "Case", *, progress: Callable[[float], None] | None = None) -> Result:
    """Run a case.

    Args:
        case: From `load_case`.
        progress: Called now and then with the share of the steps done, from 0 to 1. An exception that it raises
            stops the run.

    Raises:
        InputError: For a fault that shows only now, such as weather with no humidity.
        SolverError: If a step does not converge. Its `result` holds the run up to there, or None.
    """
    from hibiware.simulation.simulate import simulate as run

    try:
        return Result(run(case, progress=progress)._dataset)
    except SolverError as error:
        error.result = error.result and Result(error.result._dataset)
        raise


def load_result(path: str | PathLike[str]) -> Result:
    """Open a result.nc, or the one in a folder of results."""
    return Result(numbers.load_result(path)._dataset)
