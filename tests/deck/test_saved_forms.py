"""Decks as editors and spreadsheets really save them."""

import pytest

from tests.frames import CANTILEVER
from tests.helpers import Folder

DECK = f"""* Träger, 20 °C
HEADING 'Träger à 20 °C'
{CANTILEVER}LOADS CONCENTRATED
  * the tip
 2 3 -1.5E3
 2 2 250
END
"""


def listed(folder, name="deck.in"):
    return folder.fea("run", name).stderr.upper(), folder.fea("post", "NLIST").stdout


@pytest.fixture(scope="module")
def clean():
    return listed(Folder().write("deck.in", DECK))


FORMS = {
    name: DECK.encode(name)
    for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1")
} | {
    "crlf": DECK.replace("\n", "\r\n").encode(),
    "cr": DECK.replace("\n", "\r").encode(),
    "ctrl-z": DECK.removesuffix("END\n").encode() + b"\x1a",
    "no end": DECK.removesuffix("\nEND\n").encode(),
    "lower case": DECK.lower().encode(),
    "tabs": DECK.replace(" 2 3 -", "\t2\t3\t-").encode(),
    "no-break spaces": DECK.replace(" 2 2 250", "\xa02\xa02\xa0250")
    .replace("  *", "\xa0*")
    .encode(),
    "typographic": DECK.replace("'T", "\u2018T")
    .replace("C'", "C\u2019")
    .replace("-1", "\u22121")
    .encode(),
    "en dash": DECK.replace("-", "\u2013").encode("cp1252"),
    "commas": DECK.replace("2 3 -1.5E3", "2,3,-1.5E3").replace("GLINE 1 2", "GLINE,1,2").encode(),
    "fortran": DECK.replace("1.5E3", "1.5D3").replace("250", "2.5+2").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_saved_form_gives_the_clean_result(clean, form):
    folder = Folder()
    (folder.path / "deck.in").write_bytes(FORMS[form])
    assert listed(folder) == clean


def reading(rows, name="loads.csv"):
    deck = DECK.replace(" 2 3 -1.5E3\n 2 2 250", f"READ {name}")
    folder = Folder().write("deck.in", deck)
    (folder.path / "loads.csv").write_text(rows)
    return folder


@pytest.mark.parametrize(
    "rows",
    [
        "2,3,-1500,\r\n2,2,250,\r\n,,,\r\n",
        '"2","3","-1500"\n"2","Y","250"\n',
        "sep=;\n2;3;-1500\n2;2;250\n",
        "Node,Value,Direction\n2,-1500,3\n2,250,2\n",
        "Joint\tAxis\tForce (N)\n2\t3\t-1500\n2\t2\t250\n",
        "2,3,\n-1500\n2,2,250\n",
    ],
)
def test_rows_from_a_spreadsheet(clean, rows):
    assert listed(reading(rows))[1] == clean[1]


def test_a_read_file_in_another_letter_case(clean):
    assert listed(reading("2 3 -1500\n2 2 250", ".\\LOADS.CSV")) == clean


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("2;3;-1,5\n2;2;2,5\n", "decimal comma"),
        ('2,3,"-1,5"\n', "decimal comma"),
        ("2\t3\t-1,5\n", "decimal comma"),
        ("2, 3, 1,5\n", "decimal comma"),
        ("2 3 1\xa0500\n", "one number or two"),
        ("2\t3\t1\n2\t\t1\n", "is empty"),
        ("2;3;1\n2;;1\n", "is empty"),
        ("2,3,1\n2,,1\n", "is empty"),
    ],
)
def test_an_ambiguous_form_is_refused_with_its_cause(rows, words):
    messages = reading(rows).fea("pre", "deck.in", status=2).stderr
    assert words in messages and "loads.csv:" in messages
