"""Decks and databases of earlier releases keep their meaning."""

import lzma
from dataclasses import MISSING, fields
from math import pi, sqrt

import pytest
from pytest import approx

from solvia_py.store.database import FORMAT_VERSION
from tests.helpers import Folder
from tests.released import pins


def test_every_word_and_abbreviation_keeps_its_meaning():
    today, changed = dict(pins.word_sets()), []
    for where, forms in pins.read("words.txt").items():
        for form in forms:
            name, shortest = form.replace("|", ""), form.partition("|")[0]
            for length in range(len(shortest), len(name) + 1):
                if today[where].candidates(name[:length]) != [name]:
                    changed.append(f"{where}: {name[:length]} meant {name}")
    assert changed == [], "give the old word an alias"


def test_stored_records_can_still_be_built():
    today = pins.record_types()
    for name, stored in pins.read("records.txt").items():
        known = {field.name: field for field in fields(today[name])}
        assert set(stored) <= set(known), name
        for new in (known[key] for key in known.keys() - set(stored)):
            assert (new.default, new.default_factory) != (MISSING, MISSING), (name, new.name)


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_database_of_each_format_lists_and_solves_again(version):
    folder = Folder()
    packed = (pins.HERE / f"format-{version}.h5.xz").read_bytes()
    (folder.path / "solvia.h5").write_bytes(lzma.decompress(packed))
    stiffness = 3 * 100 / 2**3
    for _ in range(2):
        assert folder.table("NLIST").cell("UZ", NODE=2) == approx(6 / stiffness)
        assert abs(folder.table("ELIST").cell("MS", POINT=1)) == approx(6 * 2)
        frequency = folder.table("FREQUENCIES").cell("FREQUENCY")
        assert frequency == approx(sqrt(stiffness / 3) / (2 * pi))
        folder.fea("solve")
