"""The `validate` command."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hibiware.cli.layout import wrapped
from hibiware.cli.options import Json

if TYPE_CHECKING:
    from hibiware.validation.findings import Finding


def validate(
    out: Annotated[Path, typer.Option(metavar="PATH", help="A Markdown file, or a folder.")] = Path("validation.md"),
    as_json: Json = False,
) -> None:
    """Rerun the published comparisons, and write the validation page.

    It takes a minute or two, and needs no other file. The status is 1 if a check that should pass fails.
    """
    from hibiware.validation.catalogue import TABLES
    from hibiware.validation.page import failures, tally, template, write_page

    path = out / "validation.md" if out.is_dir() or not out.suffix else out
    found = write_page(path, template(), TABLES, (lambda *_: None) if as_json else tell)
    rows = [
        {"table": name, "source": each.source, "expected": each.published, "ours": each.ours, "verdict": each.verdict}
        for name, findings in found.items()
        for each in findings
    ]
    document = {"failed": failures(found), "findings": rows, "page": str(path)}
    print(json.dumps(document, indent=2) if as_json else f"\n{tally(found)} Wrote {path}")
    if failures(found):
        raise typer.Exit(1)


def tell(table: str, finding: "Finding") -> None:
    text = f"{table.partition('.')[0].title()}, {finding.source}. {finding.published}. Ours: {finding.ours}"
    print(wrapped(f"{finding.verdict:14}", text), flush=True)
