"""Tables and remarks as plain text."""

import shutil
import textwrap
from collections.abc import Iterable, Mapping, Sequence

from rich.cells import cell_len


def table(rows: Sequence[Sequence[str]], *, text_columns: Sequence[int] = (0,)) -> list[str]:
    """Numbers to the right of their columns, and text to the left."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]  # Japanese is twice as wide

    def padded(index: int, cell: str) -> str:
        space = " " * (widths[index] - cell_len(cell))
        return cell + space if index in text_columns else space + cell

    return ["  " + "  ".join(padded(*each) for each in enumerate(row)).rstrip() for row in rows]


def section(title: str, lines: Iterable[str]) -> list[str]:
    listed = [wrapped("  - ", line) for line in lines]
    return ["", title, *listed] if listed else []


def grouped(remarks: Mapping[str, Iterable[str]]) -> list[str]:
    """Each remark once, after the models to which it applies. Remarks on the same models share a line."""
    models: dict[str, list[str]] = {}
    for model, texts in remarks.items():
        for text in texts:
            models.setdefault(text, []).append(model)
    lines: dict[str, list[str]] = {}
    for text, names in sorted(models.items(), key=lambda item: -len(item[1])):
        lines.setdefault("all" if len(names) == len(remarks) > 1 else ", ".join(names), []).append(text)
    return [f"{names}: {'; '.join(texts)}" for names, texts in lines.items()]


def wrapped(label: str, text: str) -> str:
    width = max(min(shutil.get_terminal_size((120, 0)).columns, 120), 60)
    return textwrap.fill(text, width, initial_indent=label, subsequent_indent=" " * len(label), break_on_hyphens=False)
