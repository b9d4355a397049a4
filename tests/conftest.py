import os

import pytest
from hypothesis import settings

from solvia_py import solvers

settings.register_profile("quick", max_examples=15, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")

# Whatever extras are present, a test without `backend` runs on the default install's solver.
os.environ.setdefault("FEA_SOLVER", "rslab" if solvers.is_installed("rslab") else "superlu")


@pytest.fixture(params=list(solvers.SOLVERS))
def backend(request, monkeypatch):
    """Runs a test once on each solver."""
    if not solvers.is_installed(request.param):
        pytest.skip(f"the solver {request.param} is not installed")
    monkeypatch.setenv("FEA_SOLVER", request.param)
    return request.param
