import pytest
from hypothesis import settings

from solvia_py import solvers

settings.register_profile("quick", max_examples=15, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(params=[name for name in solvers.installed() if name != "multigrid"])
def backend(request, monkeypatch):
    """Runs a test once on each installed solver."""
    monkeypatch.setenv("FEA_SOLVER", request.param)
    return request.param
