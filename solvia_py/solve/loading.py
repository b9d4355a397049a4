"""Loads as vectors. A *pattern* is all loads of one case and one time function."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.family import Family
from solvia_py.model.loads import (
    BodyForce,
    ElementLoad,
    FieldLoad,
    ImposedDisplacements,
    Load,
    NodalForces,
    Straining,
)
from solvia_py.model.model import Model
from solvia_py.model.records import take_rows
from solvia_py.solve.assembly import chunks
from solvia_py.solve.structure import Structure
from solvia_py.solve.unknowns import Unknowns


def loaded_elements(model: Model, load: Load) -> Iterator[tuple[int, np.ndarray, Family, Load]]:
    """In chunks: a block's index, rows of it, their elements, and their part of the load."""
    if isinstance(load, ElementLoad):
        for part, elements in chunks(model.blocks[load.block].take(load.rows), model):
            yield load.block, load.rows[part], elements, take_rows(load, part)
    elif isinstance(load, BodyForce):
        for index, block in enumerate(model.blocks):
            for part, elements in chunks(block, model) if block.material else ():
                yield index, np.arange(len(block))[part], elements, load


class Loading:
    """Arrays are (unknown, pattern)."""

    def __init__(self, structure: Structure) -> None:
        self.model = model = structure.model
        self.patterns = sorted({(load.case, load.function) for load in model.loads})
        shape = (6 * len(model.nodes), len(self.patterns))
        self.applied = np.zeros(shape)  # forces from outside
        self.thermal = np.zeros(shape)  # forces that stand for thermal and other free strain
        self.imposed = np.zeros(shape)  # displacements
        self._places = model.nodes.places.copy()
        for load in model.loads:
            pattern = self.pattern_of(load)
            if isinstance(load, ImposedDisplacements):
                self.imposed[:, pattern] += structure.restraints.imposed(load)
            else:
                target = self.thermal if isinstance(load, Straining) else self.applied
                target[:, pattern] += self._forces(load).ravel()

    def pattern_of(self, load: Load) -> int:
        return self.patterns.index((load.case, load.function))

    @cached_property
    def forces(self) -> np.ndarray:
        return self.applied + self.thermal

    def _forces(self, load: Load) -> np.ndarray:
        model = self.model
        forces = np.zeros((len(model.nodes), 6))
        if isinstance(load, NodalForces):
            np.add.at(forces, load.nodes, load.values)
            self._places[load.nodes] = load.places
        elif isinstance(load, BodyForce):
            forces[:, :3] = model.masses[:, :3] * load.at(model.nodes.xyz)
            forces[:, 3:] = load.moment_on(model.masses[:, 3:, None] * np.eye(3))
        elif isinstance(load, FieldLoad):
            raise InputError(
                "this result is not available under computed temperatures or potentials"
            )
        elif not isinstance(load, ElementLoad):
            raise InputError("this analysis cannot take this load", load.places[0])
        for _, _, elements, part in loaded_elements(model, load):
            np.add.at(forces.reshape(-1), elements.unknowns, elements.load_vector(part))
        return forces

    def refuse_unresisted(self, unknowns: Unknowns) -> None:
        for forces in self.forces.T:
            unknowns.refuse_unresisted(forces, self._places)

    def factors(self, times: np.ndarray) -> np.ndarray:
        """(step, pattern). A load case acts at the time that is its number, and only then."""
        factors = np.ones((len(times), len(self.patterns)))
        for index, (case, number) in enumerate(self.patterns):
            factors[:, index] = times == case if case else self.function(number, times)
        return factors

    def function(self, number: int, times: np.ndarray) -> np.ndarray:
        if not number:
            return np.ones(len(times))
        function = self.model.time_functions[number]
        first, last = function.times[[0, -1]]
        slack = 1e-9 * np.abs(times).max()
        if times.min() < first - slack or times.max() > last + slack:
            raise InputError(
                f"TIMEFUNCTION {number} runs from {first:g} to {last:g}, but the analysis needs "
                f"it from {times.min():g} to {times.max():g}; extend it",
                function.place,
            )
        return np.interp(times, function.times, function.values)
