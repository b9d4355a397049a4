"""The forces that the nodes put on an element of any family: K u less the element's own loads."""

from functools import cache

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.mesh import FORCES, find_numbers
from solvia_py.model.model import Model
from solvia_py.post.responses import State
from solvia_py.post.views.view import Chosen, View
from solvia_py.store.database import Series


def views(chosen: Chosen) -> list[View]:
    nodes = chosen.session.model.blocks[chosen.block_index].nodes[chosen.rows]
    forces = cache(lambda model: _NodalForces(chosen, model))

    def values(state: State) -> np.ndarray:
        # Elements with unknowns beyond those of their nodes store these forces.
        if state.terms and f"elements/{chosen.block_index}/NODAL-FORCES" in state.terms[0].series:
            return chosen.stored("NODAL-FORCES")(state)
        total = np.zeros((*nodes.shape, 6))
        for series, step, weight in state.terms:
            is_linear = not ("summary/NONLINEAR" in series or "summary/ACCELERATION" in series)
            if series is not series.run.series.get("static") or not is_linear:
                raise InputError(
                    "element nodal forces are listed for linear statics only, without PDELTA, "
                    "one-way members or inertia relief; use SELECT=FORCES or STRESSES"
                )
            total += np.real(weight) * forces(series.run.model)(series, step)
        return total

    points = np.arange(1, nodes.shape[1] + 1)
    labels = {"NODE": chosen.session.nodes.numbers[nodes]}
    return [View("NODAL-FORCES", FORCES, values, points, lambda: chosen.xyz, lambda: labels)]


class _NodalForces:
    def __init__(self, chosen: Chosen, model: Model) -> None:
        from solvia_py.solve.loading import Loading, loaded_elements
        from solvia_py.solve.structure import Structure

        self.model, self.block = model, model.blocks[chosen.block_index].take(chosen.rows)
        self.loading = Loading(Structure(model, chosen.session.report))
        distinct, repeats = np.unique(chosen.rows, return_inverse=True)
        loads = np.zeros((len(self.loading.patterns), len(distinct), self.block.nodes.shape[1], 6))
        for load in model.loads:
            for index, rows, elements, part in loaded_elements(model, load):
                found = find_numbers(distinct, rows)
                if index == chosen.block_index and (found >= 0).any():
                    vectors = _six(elements.load_vector(part), elements.directions)[found >= 0]
                    np.add.at(loads[self.loading.pattern_of(load)], found[found >= 0], vectors)
        self.loads = loads[:, repeats]

    def __call__(self, series: Series, step: int) -> np.ndarray:
        from solvia_py.solve.assembly import chunks

        displacements = series.read("nodes/DISPLACEMENT", step)
        if "summary/FACTORS" in series:
            factors = series.read("summary/FACTORS", step)
        else:
            factors = self.loading.factors(series.times[[step]])[0]
        forces = -np.tensordot(factors, self.loads, axes=1)
        for rows, elements in chunks(self.block, self.model):
            moved = displacements.ravel()[elements.unknowns][..., None]
            for matrix in (elements.stiffness(), elements.ground_stiffness()):
                if matrix is not None:
                    forces[rows] += _six((matrix @ moved)[..., 0], elements.directions)
        return forces


def _six(vectors: np.ndarray, directions: tuple[int, ...]) -> np.ndarray:
    """(element, node, 6) from (element, unknown)."""
    return vectors.reshape(len(vectors), -1, len(directions)) @ np.eye(6)[list(directions)]
