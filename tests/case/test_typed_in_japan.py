"""Expected values: the same case typed in half-width."""

from hibiware.case.load import load_case
from tests.support import PRISM_TOML


def test_full_width_typing_is_read_and_text_stays_as_typed(tmp_path):
    title = 'title = "橋脚　Ｐ３＝１"  # it\'s ＝ "\n'
    typed = PRISM_TOML.replace("duration = 28", "\u3000duration\u3000＝\u3000２８\u3000").replace("0, 50", "０，５０")
    for name, text in (("plain.toml", PRISM_TOML), ("typed.toml", typed)):
        (tmp_path / name).write_text(title + text, encoding="cp932")
    plain, wide = (load_case(tmp_path / name).model_dump() for name in ("plain.toml", "typed.toml"))
    assert wide == plain
    assert wide["title"] == "橋脚　Ｐ３＝１"
