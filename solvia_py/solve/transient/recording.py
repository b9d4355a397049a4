"""Writes what is saved of a time history, a piece at a time.

The series "history" holds the steps saved for all nodes or all elements; "porthole" holds every
step of chosen unknowns; "scan" has one step, with the peaks.
"""

from typing import Any

import numpy as np

from solvia_py.model.histories import HISTORY_KINDS
from solvia_py.model.mesh import MOTIONS
from solvia_py.model.results import Results
from solvia_py.solve.recovery import BATCH_FLOATS, store_element_results, store_nodal
from solvia_py.solve.transient.systems import FreeMotion, System

LIGHT_BATCH_FLOATS = 1 << 18
MOST_STEPS_IN_A_BATCH = 1024


class Piece:
    """Some steps of the solution: (step, 3, q) states, under (step, 3, pattern) factors."""

    def __init__(
        self, free: FreeMotion, system: System, states: np.ndarray, factors: np.ndarray
    ) -> None:
        self.free, self.system, self.states, self.factors = free, system, states, factors
        self._relative: dict[int, np.ndarray] = {}

    def take(self, chosen: np.ndarray) -> "Piece":
        if chosen.all():
            return self
        return Piece(self.free, self.system, self.states[chosen], self.factors[chosen])

    def result(self, kind: str, rows: Any = slice(None)) -> np.ndarray:
        """(unknown, step) values of one of HISTORY_KINDS."""
        excitation, factors = self.free.excitation, self.factors[:, 0].T
        if kind == "REACTION":
            motions = [self._motion(order) for order in range(3)]
            internal = sum(each @ x for each, x in zip(self.free.whole, motions, strict=True))
            unbalanced = internal - excitation.forces @ factors
            if excitation.loading.model.solvia99:
                unbalanced += self.applied()
            return self.free.damping.reactions(unbalanced, *motions[:2])[rows]
        motion = self._motion(HISTORY_KINDS.index(kind), rows)
        return motion + excitation.ground[rows] @ factors if kind == "ACCELERATION" else motion

    def applied(self) -> np.ndarray:
        excitation = self.free.excitation
        return excitation.loading.applied @ self.factors[:, 0, excitation.loads].T

    def _motion(self, order: int, rows: Any = slice(None)) -> np.ndarray:
        whole = isinstance(rows, slice)
        if order in self._relative:
            return self._relative[order][rows]
        basis = self.system.basis if whole else self.system.basis[rows]
        found = basis @ self.states[:, order].T
        found += self.system.following[order, rows] @ self.factors[:, order].T
        if whole:
            self._relative[order] = found
        return found


class Recorder:
    def __init__(self, free: FreeMotion, results: Results) -> None:
        self.free, self.results, self.model = free, results, free.structure.model
        self.saving = free.request.saving
        self._saved = 0
        size = 6 * len(self.model.nodes)
        self._peaks = {kind: np.zeros((2, size)) for kind in self.saving.scanned}  # value and time
        # Each piece sets up the elements anew, which is worth more memory if that is often.
        ranges = self.saving.element_steps
        often = len(ranges) and ranges[:, 2].min() * LIGHT_BATCH_FLOATS < BATCH_FLOATS * size
        floats = BATCH_FLOATS // 2 if often else LIGHT_BATCH_FLOATS
        self.piece_size = int(np.clip(floats // size, 3, MOST_STEPS_IN_A_BATCH))

    def add(self, steps: np.ndarray, piece: Piece) -> None:
        times = self.free.request.step_size * steps
        self._save_steps(steps, times, piece)
        if self.saving.porthole:
            self.results.append("porthole", "time", times)
        for kind, unknowns in self.saving.porthole.items():
            names = [f"{self.model.nodes.numbers[each // 6]}:{each % 6 + 1}" for each in unknowns]
            self.results.append(
                "porthole", f"summary/{kind}", piece.result(kind, unknowns).T, names
            )
        for kind, peaks in self._peaks.items():
            values = piece.result(kind)
            when = np.abs(values).argmax(axis=1)
            found = np.array([values[np.arange(len(when)), when], times[when]])
            np.copyto(peaks, found, where=np.abs(found[0]) > np.abs(peaks[0]))

    def finish(self) -> None:
        request = self.free.request
        if self._peaks:
            self.results.append("scan", "time", np.array([request.steps * request.step_size]))
        for kind, peaks in self._peaks.items():
            for name, values in zip((kind, f"{kind}-TIME"), peaks, strict=True):
                self.results.append("scan", f"nodes/{name}", values.reshape(1, -1, 6), MOTIONS)

    def _save_steps(self, steps: np.ndarray, times: np.ndarray, piece: Piece) -> None:
        nodal, elemental = (
            _within(steps, ranges) for ranges in (self.saving.node_steps, self.saving.element_steps)
        )
        if not (either := nodal | elemental).any():
            return
        results, indices = self.results, self._saved + np.cumsum(either) - 1
        self._saved += int(either.sum())
        results.append("history", "time", times[either])
        if nodal.any():
            part = piece.take(nodal)
            results.append("history", "steps/nodes", indices[nodal])
            for kind in HISTORY_KINDS:
                store_nodal(results, "history", kind, part.result(kind))
            store_nodal(results, "history", "LOAD", part.applied())
        if elemental.any():
            part, excitation = piece.take(elemental), self.free.excitation
            results.append("history", "steps/elements", indices[elemental])
            store_element_results(
                results,
                "history",
                self.model,
                part.result("DISPLACEMENT"),
                excitation.loading,
                part.factors[:, 0, excitation.loads],
                velocities=part.result("VELOCITY"),
            )


def _within(steps: np.ndarray, ranges: np.ndarray) -> np.ndarray:
    first, last, increment = ranges.T[:, :, None]
    return ((first <= steps) & (steps <= last) & ((steps - first) % increment == 0)).any(axis=0)
