"""Reading a report back."""

from hibiware.report.output.document import Table

TITLE = "<b>A&B</b> 橋脚"


def section(document, title):
    return next(each for each in document.sections if each.title == title)


def rows(document, title, index=0):
    """The texts of a section's table."""
    table = [block for block in section(document, title).blocks if isinstance(block, Table)][index]
    return [[getattr(cell, "text", cell or "") for cell in row] for row in table.rows]
