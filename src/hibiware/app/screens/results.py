"""The report of one run, and the comparison of several."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from nicegui import ui

from hibiware.app.desk import Desk, Run
from hibiware.app.screens.work import drawn, explain
from hibiware.app.words import Words
from hibiware.report.overlay import MOST_RUNS
from hibiware.report.pages.verdict import headline
from hibiware.report.words.voice import Voice


def report_screen(desk: Desk, say: Words, restore: Callable[[Run], object]) -> None:
    if not desk.runs:
        ui.label(say("Run the case, and its report appears here."))
        return

    def chosen() -> Run:
        return desk.runs[menu.value - 1]

    with ui.row().classes("items-center w-full"):
        labels = {run.number: _label(run, say) for run in desk.runs}
        menu = ui.select(labels, value=len(desk.runs)).props("dense outlined options-dense").classes("runs")
        _download(desk, say, "Report", lambda: desk.report(chosen()))
        _download(desk, say, "Excel", lambda: desk.report(chosen(), excel=True))
        _download(desk, say, "History (CSV)", lambda: chosen().folder / "history.csv")
        ui.button(say("Return to this run's inputs"), on_click=lambda: restore(chosen())).props("flat no-caps")
    frame = ui.element().classes("w-full")
    menu.on_value_change(lambda: _show(desk, say, frame, partial(desk.report, chosen())))
    _show(desk, say, frame, partial(desk.report, chosen()))


def comparison_screen(desk: Desk, say: Words) -> None:
    if len(desk.runs) < 2:
        ui.label(say("Run the case, change something and run it again. The runs are then compared here."))
        return

    def chosen() -> list[Run]:
        return [run for run, tick in zip(desk.runs, ticks, strict=False) if tick.value]

    def compare() -> None:
        buttons.visible = 2 <= len(chosen()) <= MOST_RUNS
        if buttons.visible:
            _show(desk, say, frame, partial(desk.comparison, chosen()))
        else:
            with frame.clear():
                ui.label(say("Tick from 2 to {} runs.", MOST_RUNS))

    ticks = []
    for run in desk.runs:
        assert run.result
        with ui.row().classes("items-center"):
            ticks.append(
                ui.checkbox(_label(run, say), value=len(desk.runs) - run.number < MOST_RUNS, on_change=compare)
            )
            ticks[-1].props("dense")
            ui.label(headline(run.result, Voice(say.lang)).text).classes("note")
    with ui.row() as buttons:
        _download(desk, say, "Report", lambda: desk.comparison(chosen()))
        _download(desk, say, "Excel", lambda: desk.comparison(chosen(), excel=True))
    frame = ui.element().classes("w-full")
    compare()


def _label(run: Run, say: Words) -> str:
    return f"{say('Run {}', run.number)}: {run.draft.get(('title',)) or run.draft.name}"


def _show(desk: Desk, say: Words, frame: ui.element, write: Callable[[], Path]) -> None:
    async def fill() -> None:
        try:
            address, mistake = desk.address(await drawn(write)), ""
        except Exception as error:
            address, mistake = "", say.message(explain(desk, error))
        if slot.is_deleted:  # another was chosen meanwhile
            return
        note.text, note.visible = mistake, bool(mistake)
        if address:
            with slot:
                ui.element("iframe").classes("report").props.update(src=address, title=say("Report"))

    with frame.clear(), ui.element() as slot:
        note = ui.label(say("Writing the report…")).classes("note")
        ui.timer(0, fill, once=True)


def _download(desk: Desk, say: Words, label: str, write: Callable[[], Path]) -> None:
    async def send() -> None:
        button.props("loading")
        try:
            path = await drawn(write)
            ui.download.content(path.read_bytes(), path.name)
        except Exception as error:
            ui.notify(say.message(explain(desk, error)), type="negative", multi_line=True)
        button.props(remove="loading")

    button = ui.button(say(label), icon="download", on_click=send).props("outline no-caps")
