"""Every problem of the three manuals has a deck, and none that is lost passes as reproduced."""

import csv
import re

import pytest

from tests.helpers import ROOT

PROBLEMS = ROOT.parent / "shared" / "problems.tsv"


def decks_of(source, label):
    decks = (ROOT / "decks" / source).glob("*.in")
    return [deck for deck in decks if re.match(rf"{label}[a-z]?-", deck.name)]


def test_each_of_solvias_examples_has_a_deck():
    assert [number for number in range(81, 103) if not decks_of("solvia", f"a{number}")] == []


@pytest.mark.skipif(
    not PROBLEMS.exists(), reason="the list of problems is not beside this checkout"
)
def test_each_problem_has_a_deck_and_the_lost_ones_are_stand_ins():
    with PROBLEMS.open(encoding="utf-8") as file:
        problems = list(csv.DictReader(file, delimiter="\t"))
    wrong = []
    for problem in problems:
        decks = decks_of(*problem["id"].split("-"))
        stand_ins = {"* Stand-in:" in deck.read_text("utf-8") for deck in decks}
        if stand_ins != {problem["data"] == "lost"}:
            wrong.append(problem["id"])
    assert wrong == []
