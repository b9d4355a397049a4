"""The runs of the SOLVIA manual, PRE and POST, unchanged: each gives its listings and pictures."""

import re

import numpy as np
import pytest
from matplotlib.image import imread

from tests.helpers import MANUAL_DECKS, Folder, listings, needs_manual_decks

# Pages of PRE, and of POST, counted from the plot commands and SUBFRAMEs of each deck. The runs
# of one case share a database.
CASES = [
    {"a81a": (0, 0), "a81b": (0, 4)},
    {"a82": (1, 1)},
    {"a83": (0, 0)},
    {"a84": (1, 2)},
    {"a85": (1, 4)},
    {"a86": (0, 4)},
    {"a87": (0, 1)},
    {"a88": (1, 1)},
    {"a89": (1, 2)},
    {"a90": (1, 2)},
    {"a91": (2, 4)},
    {"a92a": (1, 4)},
    {"a93a": (1, 4)},
    {"a94": (1, 2)},
    {"a95": (1, 3)},
    {"a96": (1, 8)},
    {"a96a": (1, 8)},
    {"a97": (1, 3)},
    {"a98": (2, 10)},
    {"a99": (0, 0)},
    {"a99a": (1, 14)},
    {"a100": (1, 1)},
    {"a100a": (2, 2)},
    {"a101a": (2, 1), "a101b": (1, 1), "a101c": (0, 3), "a101d": (0, 3)},
    {"a101e": (2, 6)},
    {"a102": (2, 4)},
]
LISTING = re.compile(
    r"^ *(NLIST|ELIST|NMAX|EMAX|FREQUENCIES|MASS-PROP|SUMMATION|LIST)|^[^*\n]*OUTPUT=(ALL|LIST)",
    re.M,
)


@needs_manual_decks
def test_every_run_of_the_manual_is_a_case():
    names = {path.stem for path in MANUAL_DECKS.glob("*.post")}
    assert names == {name for case in CASES for name in case}


@needs_manual_decks
@pytest.mark.parametrize("case", CASES, ids="-".join)
def test_a_run_gives_its_listings_and_pictures(case):
    folder = Folder()
    for name, (pre_pages, post_pages) in case.items():
        deck, script = (MANUAL_DECKS / f"{name}.{suffix}" for suffix in ("in", "post"))
        step = ("run", deck) if deck.exists() else ("post", script)
        result = folder.fea(*step, "--format", "csv")

        tables = listings(result.stdout)
        assert len(tables) >= len(LISTING.findall(script.read_text()))
        assert all(len(column) for table in tables for column in table.values())

        pictures = [f"{name}-pre-{page + 1}.png" for page in range(pre_pages)]
        pictures += [f"{name}-{page + 1}.png" for page in range(post_pages)]
        assert re.findall("^picture: (.*)", result.stderr, re.M) == pictures
        for picture in pictures:
            below_the_titles = imread(folder.path / picture)[110:, :, :3]
            assert np.mean(below_the_titles < 0.9) > 0.002, picture
