"""What drives a time history: the patterns of Loading, followed by the motions of the ground."""

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.elements.family import family_of
from solvia_py.model.histories import TimeHistory
from solvia_py.solve.loading import Loading
from solvia_py.solve.structure import Structure


class Excitation:
    """Arrays are (unknown, pattern). Motion is measured from the ground."""

    def __init__(self, request: TimeHistory, structure: Structure) -> None:
        self.request, self.loading = request, Loading(structure)
        _refuse_radial_ground_motion(request, structure)
        self.loads = slice(len(self.loading.patterns))  # the patterns that are not of the ground
        directions = np.array([each.acceleration for each in request.ground]).reshape(-1, 3)
        shaking = structure.rigid_motions(np.zeros(3))[:, :3] @ directions.T
        self.ground = np.c_[np.zeros_like(self.loading.forces), shaking]
        self.forces = np.c_[self.loading.forces, -(structure.mass @ shaking)]
        self.imposed = np.c_[self.loading.imposed, np.zeros_like(shaking)]
        self._factors(np.array([0, request.steps]))  # refuses a function that ends too soon

    def _factors(self, steps: np.ndarray) -> np.ndarray:
        times = self.request.step_size * steps
        ground = (self.loading.function(each.function, times) for each in self.request.ground)
        return np.column_stack([self.loading.factors(times), *ground])

    def factors(self, steps: np.ndarray) -> np.ndarray:
        """(step, 3, pattern): the factors, with their first and second rates of change.

        Rates are central differences, so a corner in a function gives the impulse that it should.
        Mirroring a function about time 0 makes it start from rest.
        """
        size, last = self.request.step_size, self.request.steps
        centres = np.minimum(steps, last - 1)
        before, middle, after = (self._factors(np.abs(centres + shift)) for shift in (-1, 0, 1))
        curvature = (after - 2 * middle + before) / size**2
        slope = (after - before) / (2 * size) + size * (steps - centres)[:, None] * curvature
        return np.stack([self._factors(steps), slope, curvature], axis=1)


def _refuse_radial_ground_motion(request: TimeHistory, structure: Structure) -> None:
    model = structure.model
    for block in model.blocks:
        elements = family_of(block)(block.take(slice(1)), model)
        strained = [a for a in range(3) if a in elements.directions and a not in elements.balanced]
        for motion in request.ground:
            if motion.acceleration[strained].any():
                raise InputError(
                    f"group {block.group} is axisymmetric, so the ground can move only along "
                    "its axis",
                    motion.place,
                )
