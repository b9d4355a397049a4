"""The equations of heat conduction, C dT/dt + K T = Q, with one unknown a node."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from solvia_py.diagnostics import Unsolvable, listing
from solvia_py.elements.conduction import overlaps
from solvia_py.linalg.definite import DefiniteSolver, Singular
from solvia_py.model.heat import Extent, Heat
from solvia_py.model.model import Model
from solvia_py.model.records import take_rows
from solvia_py.solve.assembly import SparseSum, assemble, square_root
from solvia_py.solve.loading import Loading
from solvia_py.solve.structure import Structure

ENTRIES_AT_ONCE = 4096
DAMPED_STEPS = 2


class Step(NamedTuple):
    """In a transient, all but the first are means over the step that ends here."""

    temperatures: np.ndarray
    acting: np.ndarray  # the temperatures that drive conduction and convection
    rates: np.ndarray
    factors: np.ndarray  # (pattern,)


class Conduction:
    """Loads are (node, pattern) arrays; a pattern is all that one time function scales."""

    def __init__(self, request: Heat, structure: Structure) -> None:
        self.request, self.model = request, replace(structure.model, blocks=request.blocks)
        self.functions = sorted({each.function for each in (*request.sources, *request.fixed)})
        self._schedule = Loading(Structure(replace(self.model, loads=()), structure.report))
        shape = (len(self.model.nodes), len(self.functions))
        self.supplied, self.ambient, self.imposed = (np.zeros(shape) for _ in range(3))
        for source in request.sources:
            total = self.ambient if source.convects else self.supplied
            for rows, nodes, matrices in _pieces(source.extent, self.model):
                inflow = np.einsum("eij,ej->ei", matrices, source.values[rows])
                np.add.at(total[:, self.functions.index(source.function)], nodes, inflow)
        self.is_fixed, self.is_meshed = np.zeros((2, shape[0]), bool)
        for each in request.fixed:
            self.imposed[each.nodes, self.functions.index(each.function)] = each.values
            self.is_fixed[each.nodes] = True
        for block in request.blocks:
            self.is_meshed[block.nodes] = True
        self.free = np.flatnonzero(self.is_meshed & ~self.is_fixed)
        self.convection = self._convection()
        self.conductance = self._assembled(lambda each: each.stiffness(), "conductance")
        self.total = self.conductance + self.convection

    def _assembled(self, matrices_of: Callable[[Any], np.ndarray], name: str) -> sparse.csr_array:
        return assemble(self.model, matrices_of, f"assembling {name}")[::6, ::6]

    def _convection(self) -> sparse.csr_array:
        total = SparseSum(self.model)
        for film in self.request.films:
            for _, nodes, matrices in _pieces(film.extent, self.model):
                total.add(6 * nodes, film.coefficient * matrices)
        return total.total()[::6, ::6]

    @cached_property
    def capacity(self) -> sparse.csr_array:
        return self._assembled(lambda each: each.capacity(self.request.lumped), "capacity")

    def reduce(self, matrix: sparse.csr_array) -> sparse.csr_array:
        return matrix[self.free][:, self.free]

    def root(self) -> sparse.csr_array:
        """B with B'B = the conductance, on the free nodes."""
        return square_root(self.model)[:, 6 * self.free]

    def factors(self, times: np.ndarray) -> np.ndarray:
        """(time, pattern)."""
        columns = [self._schedule.function(number, times) for number in self.functions]
        return np.reshape(columns, (len(columns), len(times))).T

    def refuse_floating(self, anchors: sparse.csr_array, lacking: str) -> None:
        """Each body needs a fixed temperature or a diagonal term of `anchors`."""
        count, bodies = csgraph.connected_components(self.conductance != 0, directed=False)
        held = np.bincount(bodies, self.is_fixed | (anchors.diagonal() > 0), count) > 0
        if len(loose := np.flatnonzero(self.is_meshed & ~held[bodies])):
            raise self.undetermined(loose[bodies[loose] == bodies[loose[0]]], f"has {lacking}")

    def undetermined(self, nodes: np.ndarray, reason: str) -> Unsolvable:
        names = listing(np.sort(self.model.nodes.numbers[nodes]), 6)
        return Unsolvable(
            f"the temperature of nodes {names} is undetermined: that body {reason}; "
            "add T-LOADS TEMPERATURE or T-BOUNDARIES, or join it to the rest",
            self.model.nodes.places[nodes[0]],
        )

    def too_loose(self, singular: Singular) -> Unsolvable:
        sizes = np.abs(singular.vector)
        nodes = self.free[sizes > 0.5 * sizes.max()]
        return self.undetermined(nodes, "is held so weakly that round-off decides")

    def _solver(self, extra: sparse.csr_array) -> Callable[[np.ndarray], np.ndarray]:
        """Solves (conductance + extra) T = right on the free nodes."""
        if not len(self.free):
            return lambda right: right
        try:
            matrix = self.reduce(self.conductance + extra)
            solver = DefiniteSolver(matrix, self.root, self.reduce(extra))
        except Singular as singular:
            raise self.too_loose(singular) from None

        def solve(right: np.ndarray) -> np.ndarray:
            try:
                return solver.solve(right)
            except Singular as singular:
                raise self.too_loose(singular) from None

        return solve

    def steady(self) -> Iterator[Step]:
        self.refuse_floating(self.convection, "no fixed temperature and no convection")
        patterns = self.imposed.copy()
        right = self.supplied + self.ambient - self.total @ self.imposed
        patterns[self.free] = self._solver(self.convection)(right[self.free])
        for factors in self.factors(self.request.times):
            temperatures = patterns @ factors
            yield Step(temperatures, temperatures, np.zeros_like(temperatures), factors)

    def transient(self) -> Iterator[Step]:
        """C (T1 - T0) / dt + K (theta T1 + (1 - theta) T0) = theta Q1 + (1 - theta) Q0.

        That is a backward Euler step of theta dt, extrapolated to dt. The extrapolation would carry
        on the ripples of a sudden start, so the first steps interpolate between two such backward
        steps instead (after Rannacher, 1984). The order of accuracy and the matrix stay the same.
        """
        stepping, times = self.request.stepping, self.request.times
        assert stepping
        theta, size = stepping.theta, times[0]
        storage = self.capacity / (theta * size)
        self.refuse_floating(
            self.convection + storage, "no fixed temperature, no convection and no capacity"
        )
        solve = self._solver(self.convection + storage)
        driving = (self.supplied + self.ambient - (self.total + storage) @ self.imposed)[self.free]
        memory = storage[self.free]

        def backward(start: np.ndarray, factors: np.ndarray) -> np.ndarray:
            end = self.imposed @ factors
            end[self.free] = solve(driving @ factors + memory @ start)
            return end

        factors = self.factors(np.r_[0, times])
        old = stepping.initial * self.is_meshed
        for step in range(len(times)):
            blend = theta * factors[step + 1] + (1 - theta) * factors[step]
            acting = backward(old, blend)
            if theta < 1 and step < DAMPED_STEPS:
                share = 1 / theta - 1  # of the second step, which overshoots the end
                later = blend + (factors[step + 1] - blend) / share
                second = backward(acting, later)
                new = acting + share * (second - acting)
                acting = theta * acting + (1 - theta) * second
                blend = theta * blend + (1 - theta) * later
            else:
                new = old + (acting - old) / theta
            yield Step(new, acting, (new - old) / size, blend)
            old = new


def _pieces(extent: Extent, model: Model) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
    for start in range(0, len(extent.nodes), ENTRIES_AT_ONCE):
        rows = slice(start, start + ENTRIES_AT_ONCE)
        yield rows, extent.nodes[rows], overlaps(take_rows(extent, rows), model.nodes.xyz)
