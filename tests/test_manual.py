"""The manual does what it says."""

import re

import pytest

from tools.tutorial import DOCS, follow

ROOT = DOCS.parent
NUMBER = r"\d[\d,]*(?:\.\d+)?"


def agrees(quoted, printed):
    """The same words, and numbers within 1 % or one in the last digit. They are regression values."""
    if re.sub(NUMBER, "#", quoted).split() != re.sub(NUMBER, "#", printed).split():
        return False
    pairs = zip(*(re.findall(NUMBER, line.replace(",", "")) for line in (quoted, printed)), strict=True)
    return all(
        float(ours) == pytest.approx(float(shown), rel=0.01, abs=1.1 * 10 ** -len(shown.partition(".")[2]))
        for shown, ours in pairs
    )


@pytest.mark.parametrize("page", sorted((DOCS / "tutorials").glob("*.md")), ids=lambda page: page.stem)
def test_a_tutorials_commands_print_what_it_quotes(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    steps = follow(text := page.read_text("utf-8"))
    assert len(steps) == text.count("\n$ ") > 0
    for command, quoted, printed in steps:
        for line in quoted:
            assert any(agrees(line, each) for each in printed.splitlines()), f"{command}\n{line}\n\n{printed}"


def test_the_readmes_commands_run_and_the_japanese_one_has_the_same_commands_and_links(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    english, japanese = ((ROOT / name).read_text("utf-8") for name in ("README.md", "README.ja.md"))
    assert follow(english)
    assert (tmp_path / "results" / "summary.json").exists()
    for pattern in (r"(?m)^hibiware [a-z]+ wall[^#\n]*", r"(?s)```python.*?```", r"docs/[\w./-]+"):
        assert sorted(re.findall(pattern, english)) == sorted(re.findall(pattern, japanese)) != []


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_page_and_a_heading():
    broken = []
    for page in (*ROOT.glob("README*.md"), *DOCS.rglob("*.md")):
        for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"\s]+)', page.read_text("utf-8")):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []
