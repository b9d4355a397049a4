import pytest

from solvia_py.deck import reference
from solvia_py.deck.words import Words
from solvia_py.diagnostics import InputError, Report
from tests.helpers import ROOT, Folder


@pytest.mark.parametrize(
    ("names", "typed", "meant"),
    [
        ("E EA", "e", "E"),
        ("END ENDRELEASE", "ENDR", "ENDRELEASE"),
        ("RESPONSETYPE", "response-type", "RESPONSETYPE"),
        ("CONSTRAINTS COUPLE", "CO", "CONSTRAINTS"),
        ("DENSITY NU", "DENSTIY", "DENSITY"),
    ],
)
def test_what_a_word_means(names, typed, meant):
    assert Words(names.split()).resolve(typed, "a word", 0, Report()) == meant


@pytest.mark.parametrize(
    ("names", "typed"),
    [("E NU", "EB"), ("SINERTIA TINERTIA", "XINERTIA"), ("MASTER MASSES", "MAS")],
)
def test_a_doubtful_word_is_refused(names, typed):
    with pytest.raises(InputError):
        Words(names.split()).resolve(typed, "a word", 0, Report())


def test_the_command_reference_is_current():
    assert (ROOT / "docs/commands.md").read_text("utf-8") == reference.markdown(), "run make docs"


def test_help_describes_one_form_and_suggests_words():
    folder = Folder()
    text = folder.fea("help", "sect", "box").stdout
    assert "SECTION n BOX" in text and "WTOP=" in text and "RECTANGULAR" not in text
    assert "NLIST" in folder.fea("help").stdout
    assert "did you mean" in folder.fea("help", "FIXEDBOUNDS", status=2).stderr
