"""Runs the analyses that a model asks for."""

import importlib

import numpy as np

from solvia_py.diagnostics import Report, Unsolvable
from solvia_py.linalg.definite import Singular
from solvia_py.linalg.factorisation import ZeroPivot
from solvia_py.model.model import Model
from solvia_py.model.results import Results
from solvia_py.solve.inner import WithoutInner, refuse_unfit_analyses
from solvia_py.solve.structure import Structure


def solve(model: Model, results: Results, report: Report) -> list[str]:
    """Returns a line of summary for each analysis."""
    refuse_unfit_analyses(model)
    structure = Structure(model, report)
    results, summary = WithoutInner(results, model), []
    for request in model.analyses:
        analysis = importlib.import_module(f"solvia_py.solve.analyses.{request.module}")
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                summary.append(analysis.run(request, structure, results, report))
        except (FloatingPointError, np.linalg.LinAlgError):
            raise Unsolvable(
                "the model's numbers are too large or too small to compute with; check their units",
                request.place,
            ) from None
        except (Singular, ZeroPivot):
            # A matrix that was proved regular can still defeat a later solve with it.
            raise Unsolvable(
                "the model is too ill-conditioned to solve; use longer elements, and rigid links "
                "in place of very stiff ones",
                request.place,
            ) from None
    return summary
