"""`mpirun -n 2 fea ...`, on shared memory and the loopback alone."""

import os
import shutil
import subprocess
import sys

import pytest

from solvia_py import solvers
from solvia_py.solve.sharing import share
from tests.elements.meshes import model_of
from tests.helpers import ROOT, Folder, refusal, run
from tests.solids import block

needs_mpi = pytest.mark.skipif(
    not (shutil.which("mpirun") and solvers.is_installed("mumps")),
    reason="mpirun, mpi4py or pymumps is not installed",
)
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}
# One rank has no share of the single spring, and only one may count the point mass.
MIXED = block((8, 4, 4)) + (
    "EGROUP 2 SPRING / PROPERTYSET 1 K=1E9 / ENODES / 1 220 10\nMASSES / 225 500 500 500\n"
)
FAILING = """
import os, signal
from solvia_py.cli import main
from solvia_py.linalg.backends import mumps_ldl

def fail(*_):
    {failure}

if os.environ["OMPI_COMM_WORLD_RANK"] == "{rank}":
    mumps_ldl._run = fail
main()
"""


def mpirun(folder, *words, program=("-m", "solvia_py"), status=0):
    """The timeout only turns a hang into a failure."""
    result = subprocess.run(
        ["mpirun", "-n", "2", sys.executable, *program, *words],
        cwd=folder.path,
        env=os.environ | OPEN_MPI | {"PYTHONPATH": str(ROOT), "FEA_SOLVER": "auto"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert result.returncode == status, result.stderr
    assert "Traceback" not in result.stderr
    return result


@needs_mpi
@pytest.mark.parametrize("analysis", ["", "FREQUENCIES NEIG=6"])
def test_two_ranks_give_the_serial_answer(analysis):
    folder = run(MIXED + analysis)
    shutil.copy(folder.path / "solvia.h5", folder.path / "serial.h5")
    result = mpirun(folder, "solve", "--timings")
    assert "solver: mumps; ranks: 2;" in result.stderr
    assert "adding up the shares of 2 ranks" in result.stderr
    assert len(set(lines := result.stdout.splitlines())) == len(lines)
    folder.fea("diff", "solvia.h5", "serial.h5", "--rtol", "1e-8")


@needs_mpi
def test_a_mechanism_is_named_once():
    folder = Folder().write("deck.in", block(held="13"))
    assert mpirun(folder, "run", "deck.in", status=3).stderr.count("is a mechanism") == 1


@needs_mpi
@pytest.mark.parametrize(
    ("rank", "failure", "status", "words"),
    [
        (1, "raise MemoryError", 3, "rank 1 of 2 failed (there is not enough memory)"),
        (0, "raise OSError('no disk')", 3, "rank 0 of 2 failed (OSError: no disk)"),
        (1, "os.kill(os.getpid(), signal.SIGKILL)", 137, "rank 1"),
    ],
)
def test_a_failing_rank_ends_the_job(rank, failure, status, words):
    folder = run(block((2, 1, 1)))
    before = (folder.path / "solvia.h5").read_bytes()
    program = ("-c", FAILING.format(rank=rank, failure=failure))
    assert words in mpirun(folder, "solve", program=program, status=status).stderr
    assert (folder.path / "solvia.h5").read_bytes() == before


def test_ranks_do_not_each_solve_alone(monkeypatch):
    monkeypatch.setenv("OMPI_COMM_WORLD_SIZE", "2")
    assert "mpirun" in refusal(block((2, 1, 1)), 2, "--solver", "superlu")


def test_the_shares_hold_each_element_and_mass_once():
    model = model_of(MIXED)
    shares = [share(model, rank, 3) for rank in range(3)]
    keys = [key for each in shares for part in each.blocks for key in part.keys]
    assert sorted(keys) == sorted(key for part in model.blocks for key in part.keys)
    assert sum(each.masses.sum() for each in shares) == 1500
