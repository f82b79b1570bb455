"""A place to drop or pick files."""

from collections.abc import Callable

from nicegui import events, ui

from hibiware.app.handed import LARGEST_UPLOAD
from hibiware.app.words import Words


def file_box(say: Words, text: str, look: str, receive: Callable[[dict[str, bytes]], None], *, several: bool) -> None:
    async def arrived(event: events.MultiUploadEventArguments) -> None:
        files = {file.name: await file.read() for file in event.files}
        box.reset()
        receive(files)

    def refused() -> None:
        box.reset()
        limit = say("Files may have {} MB at a time. Use the command line for larger ones.", LARGEST_UPLOAD // 10**6)
        ui.notify(limit, type="negative")

    box = ui.upload(
        multiple=several, max_total_size=LARGEST_UPLOAD, auto_upload=True, on_multi_upload=arrived, on_rejected=refused
    )
    box.props("flat").classes(look).on("failed", refused, args=[])
    with box.add_slot("header"), ui.element().classes("relative-position face"):
        ui.label(say(text))
        ui.element("q-uploader-add-trigger")
