"""J and K of one tip in any state, with a warning wherever they are in doubt."""

import numpy as np

from solvia_py.diagnostics import Report
from solvia_py.post.fracture.integral import Domain
from solvia_py.post.fracture.loading import acting_loads
from solvia_py.post.fracture.opening import Opening
from solvia_py.post.fracture.tip import Tip
from solvia_py.post.responses import State
from solvia_py.store.database import Run

USUAL_RINGS, LEAST_RINGS = 5, 3
DOUBTFUL_SPREAD = 0.01
NEGLIGIBLE = 0.01  # of the K that the strains round the tip could cause


def _weights(tip: Tip, asked: int | None) -> np.ndarray:
    """(ring, node): as many rings as were asked for, else the usual number or all that fit."""
    found: list[np.ndarray] = []
    for weights in tip.rings():
        if len(found) == (asked or USUAL_RINGS):
            break
        if obstacle := tip.obstacle_within(weights):
            if asked or len(found) < LEAST_RINGS:
                fewer = f", or give RINGS={len(found)}" * bool(found)
                raise tip.error(f"ring {len(found) + 1} encloses {obstacle}; mesh finer{fewer}")
            break
        found.append(weights)
    return np.array(found)


class Assessment:
    def __init__(self, run: Run, node: int, report: Report, place: int) -> None:
        self.run, self.tip, self.report, self.place = run, Tip(run.model, node), report, place

    def _warn_if_closed(self, opening: float, size: float) -> None:
        if opening < -DOUBTFUL_SPREAD * size:
            self.report.warn(
                f"KI is negative at node {self.tip.number}: the faces overlap, where real ones "
                "would bear on each other, so this holds only as part of a sum that opens them",
                self.place,
            )


class ByDisplacements(Assessment):
    columns = ("J", "KI", "KII")

    def summary(self, state: State) -> np.ndarray:
        values = Opening(self.tip).intensities(state.read("nodes/DISPLACEMENT"))
        self._warn_if_closed(values[1], np.hypot(*values[1:]))
        return values


class ByIntegral(Assessment):
    columns = ("J", "KI", "KII", "SPREAD")

    def __init__(self, run: Run, node: int, report: Report, place: int, rings: int | None) -> None:
        super().__init__(run, node, report, place)
        self.domain = Domain(self.tip, _weights(self.tip, rings))
        if len(self.domain.weights) < LEAST_RINGS:
            text = f"with fewer than {LEAST_RINGS} rings nothing shows how accurate J and K are"
            report.warn(text, place)

    def rings(self, state: State) -> np.ndarray:
        """(ring, 3): J, KI and KII."""
        return self._judged(state)[0]

    def summary(self, state: State) -> np.ndarray:
        return self._judged(state)[1]

    def _judged(self, state: State) -> tuple[np.ndarray, np.ndarray]:
        displacements = state.read("nodes/DISPLACEMENT")
        rings = self.domain.integrate(displacements, acting_loads(self.run, state))
        # The first ring has only the tip's own elements, whose stresses are the poorest.
        used = rings[1:] if len(rings) > 1 else rings
        mean = used.mean(axis=0)
        intensity = np.hypot(*mean[1:])
        size = max(intensity, NEGLIGIBLE * self.domain.typical_intensity(displacements)) or 1.0
        # J is judged by the change in K that would account for it.
        of_energy = np.abs(used[:, 0] * self.tip.modulus - intensity**2) / (2 * size)
        spread = max(np.abs(used[:, 1:] - mean[1:]).max(), of_energy.max()) / size
        if spread > DOUBTFUL_SPREAD:
            self.report.warn(
                f"the rings round node {self.tip.number} disagree by {spread:.1%} of K; use "
                "quarter points, and smaller elements at the tip",
                self.place,
            )
        self._warn_if_closed(mean[1], size)
        return rings, np.r_[mean, spread]
