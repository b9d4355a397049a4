from dataclasses import fields, is_dataclass

import h5py
import numpy as np
import pytest
from pytest import approx

from solvia_py.store import codec
from solvia_py.store.database import open_runs
from solvia_py.store.writing import writing_solution
from tests.frames import CANTILEVER, TIP_LOAD
from tests.helpers import Folder, run

DECK = CANTILEVER + TIP_LOAD


def assert_same(first, second):
    assert type(first) is type(second)
    if is_dataclass(first):
        for field in fields(first):
            assert_same(getattr(first, field.name), getattr(second, field.name))
    elif isinstance(first, dict):
        assert first.keys() == second.keys()
        assert_same(tuple(first.values()), tuple(second[key] for key in first))
    elif isinstance(first, tuple):
        for pair in zip(first, second, strict=True):
            assert_same(*pair)
    else:
        np.testing.assert_array_equal(first, second, strict=True)


def test_records_survive_a_round_trip(tmp_path):
    folder = run(DECK + "ZONE 'a/b.%' NODES / 1\nFREQUENCIES\nLOADS THERMAL / 1 5")
    with open_runs(folder.path / "solvia.h5") as (stored,), h5py.File(tmp_path / "a", "w") as file:
        assert list(stored.model.zones) == ["A/B.%"]
        value = (stored.model, None, "Träger", {2: 1.5}, {"": True}, ())
        codec.write(file, "value", value)
        assert_same(codec.read(file["value"]), value)


def test_the_file_describes_itself_to_plain_h5py():
    folder = run(DECK)
    with h5py.File(folder.path / "solvia.h5") as file:
        assert file.attrs["format_version"] == 1
        assert file["runs/1/deck/files/0"][()].decode() == DECK
        assert "numpy" in file["runs/1/solution"].attrs["versions"]
        displacements = file["runs/1/solution/static/nodes/DISPLACEMENT"]
        assert displacements.chunks
        assert displacements[0, 1, list(displacements.attrs["columns"]).index("UZ")] == approx(
            -0.008
        )


def test_failures_and_post_leave_the_database_as_it_was():
    folder = run(DECK).write("bad.in", DECK + "NONSENSE")
    before = (folder.path / "solvia.h5").read_bytes()
    folder.fea("pre", "bad.in", status=2)
    folder.fea("post", "NLIST")
    assert (folder.path / "solvia.h5").read_bytes() == before


def test_results_of_an_earlier_model_are_never_listed():
    folder = run(DECK).write("loose.in", DECK.replace("FIXBOUNDARIES", "FIXBOUNDARIES 123"))
    folder.fea("pre", "loose.in")
    folder.fea("solve", status=3)
    assert "not been solved" in folder.fea("post", "NLIST", status=2).stderr
    assert not list(folder.path.glob("*.part"))


@pytest.mark.parametrize("is_hdf5", [False, True])
def test_a_foreign_file_is_never_overwritten(is_hdf5):
    folder = Folder().write("deck.in", DECK).write("solvia.h5", "my thesis")
    if is_hdf5:
        h5py.File(folder.path / "solvia.h5", "w").close()
    before = (folder.path / "solvia.h5").read_bytes()
    for words in (("pre", "deck.in"), ("solve",), ("post", "NLIST")):
        assert "not a fea database" in folder.fea(*words, status=2).stderr
    assert (folder.path / "solvia.h5").read_bytes() == before


def test_open_adds_a_run_that_starts_from_the_last_model():
    folder = Folder().write("a.in", "PARAMETER $P=3\nREAD b.dat\nLCASE 1\n" + TIP_LOAD)
    folder.write("b.dat", CANTILEVER).fea("run", "a.in")
    (folder.path / "b.dat").unlink()
    folder.write("c.in", "DATABASE OPEN\nLCASE 2\nDELETE LOADS\nLOADS CONC / 2 Z 2*$P")
    folder.fea("run", "c.in")
    assert folder.table("NLIST N2 TIME=ALL")["UZ"] == approx([0.016])
    assert folder.table("DATABASE ADD", "NLIST N2 TIME=ALL")["UZ"] == approx([-0.008, 0.016])


def test_a_database_that_a_notebook_has_open_is_read():
    folder = run(DECK)
    with h5py.File(folder.path / "solvia.h5"):
        assert folder.table("NLIST N2").cell("UZ") == approx(-0.008)


def test_an_array_may_have_thousands_of_columns():
    path, names = run(DECK).path / "solvia.h5", [f"{node}:1" for node in range(5000)]
    with writing_solution(path) as results:
        results.append("porthole", "time", np.zeros(1))
        results.append("porthole", "summary/DISPLACEMENT", np.zeros((1, 5000)), names)
    with open_runs(path) as runs:
        assert runs[0].series["porthole"].columns("summary/DISPLACEMENT") == names
