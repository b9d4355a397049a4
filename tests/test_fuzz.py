"""Every input ends in a result or a located error. tests/fuzz.py makes longer runs."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests import fuzz
from tests.frames import CANTILEVER, TIP_LOAD
from tests.helpers import ROOT, Folder, run

SMALL_DECKS = [
    next((ROOT / "decks").glob(pattern))
    for pattern in (
        *("tutorial/portal-frame.in", "cosmos/s26-*.in", "cosmos/s5-*.in", "cosmos/s42*.in"),
        *("cosmos/b1-*.in", "enercalc/a13-*.in", "enercalc/f08-*.in", "solvia/a86-*.in"),
    )
]
JUMBLES = st.lists(
    st.sampled_from([*fuzz.NOISE, *fuzz.VALUES, " ", " ", "\n"]) | st.text(max_size=2)
)


@settings(max_examples=120)
@given(st.sampled_from(SMALL_DECKS), st.integers(0, 2**32))
def test_mutated_decks_and_scripts(deck, seed):
    fuzz.attempt(deck, random.Random(seed))


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_mutated_geostar_files(seed):
    fuzz.attempt_geostar(random.Random(seed))


@settings(max_examples=60)
@given(st.sampled_from(["", "COORDINATES\n", "ENODES / 2 ", "PARAMETER $A=("]), JUMBLES)
def test_jumbled_decks(start, pieces):
    text = CANTILEVER + TIP_LOAD + start + "".join(pieces).replace("\0", "")
    fuzz.judge(Folder().write("deck.in", text).fea("pre", "deck.in", status=None))


@pytest.fixture(scope="module")
def solved():
    return run(CANTILEVER + TIP_LOAD)


@settings(max_examples=60)
@given(st.sampled_from(["", "NLIST ", "NLIST / CHECK ", "ZONE A NODES / "]), JUMBLES)
def test_jumbled_scripts(solved, start, pieces):
    solved.write("deck.post", start + "".join(pieces).replace("\0", ""))
    fuzz.judge(solved.fea("post", "deck.post", "--no-plots", status=None))
