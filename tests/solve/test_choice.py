"""Multigrid, and when it takes over from a factorisation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from solvia_py.linalg import memory, multigrid
from solvia_py.solve import choice
from tests.helpers import refusal, run
from tests.solids import block

LINKED = "COORDINATES / 999 4 0 0\nRIGIDLINK / 175 999 / 174 999 / 170 999\nLOADS CONC / 999 Y 70\n"


@pytest.fixture
def cramped(monkeypatch):
    """The automatic choice, on a machine in which no factor fits."""

    def too_large(*_, **__):
        raise memory.TooLarge("factorising", 9e9, 1e9)

    monkeypatch.setattr(choice, "DefiniteSolver", too_large)
    monkeypatch.setenv("FEA_SOLVER", "auto")


def displacements(folder):
    return folder.table("NLIST").array("UX UY UZ")


@pytest.mark.parametrize("more", ["", "FIXBOUNDARIES 2 / 60 61 90\n", LINKED])
def test_multigrid_agrees_with_a_factorisation(more):
    expected = displacements(run(block() + more))
    folder = run(block() + more, "--solver", "multigrid", "--timings")
    assert "solver: multigrid;" in folder.messages
    assert_allclose(displacements(folder), expected, atol=1e-9 * abs(expected).max())


def test_the_rigid_motions_keep_the_iterations_few(monkeypatch):
    monkeypatch.setattr(multigrid, "MOST_ITERATIONS", 35)
    folder = run(block((24, 8, 8)), "--solver", "multigrid", "--timings")
    assert "solver: multigrid;" in folder.messages


def test_multigrid_takes_over_where_the_factor_would_not_fit(cramped):
    assert "would take 9 GB of memory, so multigrid iterates" in run(block()).messages


def test_a_factorisation_that_was_asked_for_is_refused_and_not_replaced(cramped):
    assert "9 GB of memory, and 1 GB is free" in refusal(block(), 3, "--solver", "superlu")


def test_a_large_solid_goes_straight_to_multigrid(monkeypatch):
    monkeypatch.setattr(choice, "LARGE_SOLID", 100)
    assert "solver: multigrid;" in run(block(), "--solver", "auto", "--timings").messages


@pytest.mark.parametrize("counts", [(2, 2, 2), (9, 5, 5)])
def test_multigrid_finds_a_mechanism_that_the_load_does_not_excite(cramped, counts):
    messages = refusal(block(counts, held="13"), 3)
    assert "can move with next to no strain" in messages
    assert messages.count(" Y, node ") >= 4


def test_a_mechanism_is_confirmed_by_factorising_if_that_fits():
    assert "the model is a mechanism" in refusal(block(held="13"), 3, "--solver", "multigrid")


def test_an_unconverged_iteration_is_never_an_answer(cramped, monkeypatch):
    monkeypatch.setattr(multigrid, "MOST_ITERATIONS", 3)
    assert "multigrid does not converge" in refusal(block(), 3)
    monkeypatch.setattr(multigrid.MultigridSolver, "_prove_definite", lambda self: None)
    assert "does not converge in 3 iterations" in refusal(block(), 3)


def test_multigrid_says_that_it_does_not_find_modes():
    folder = run(block() + "FREQUENCIES NEIG=2", "--solver", "multigrid")
    assert "cannot count modes" in folder.messages


def test_multigrid_needs_no_rigid_motion():
    matrix = sparse.diags_array([-1.0, 2.1, -1], offsets=[-1, 0, 1], shape=(600, 600), format="csr")
    solver = multigrid.MultigridSolver(matrix, np.arange(600) // 3, np.zeros((600, 6)))
    assert_allclose(solver.solve(matrix @ np.ones(600)), 1)
