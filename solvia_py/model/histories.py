"""The request for a time history."""

from typing import ClassVar

import numpy as np

from solvia_py.model.analyses import Analysis, Frequencies
from solvia_py.model.records import record

# What can be kept of a node at every step, as stored under "nodes/".
HISTORY_KINDS = ("DISPLACEMENT", "VELOCITY", "ACCELERATION", "REACTION")


@record
class Method:
    """Newmark's family of integrators, with the extensions of Wilson and of Hilber and Hughes."""

    name: str
    beta: float  # Newmark's; SOLVIA's ALPHA
    gamma: float  # Newmark's; SOLVIA's DELTA
    theta: float = 1.0  # Wilson's
    alpha: float = 0.0  # Hilber and Hughes's; SOLVIA's GAMMA


@record
class Superposition:
    modes: Frequencies
    ratios: np.ndarray  # (mode,) of critical damping, added to the model's own damping
    static_correction: bool


@record
class GroundMotion:
    function: int  # as in Load
    acceleration: np.ndarray  # (3,)
    place: int


@record
class StartValues:
    """Initial displacements or velocities."""

    unknowns: np.ndarray  # 6 * node + direction, in the node's own axes
    values: np.ndarray
    places: np.ndarray


@record
class Saving:
    """Steps are numbered from 0, the initial state."""

    node_steps: np.ndarray  # (range, 3): first, last and increment
    element_steps: np.ndarray
    porthole: dict[str, np.ndarray]  # for some HISTORY_KINDS, the unknowns kept at every step
    scanned: tuple[str, ...]  # the HISTORY_KINDS whose peaks over all steps are kept
    label: str  # from DISKFILE


@record
class TimeHistory(Analysis):
    module: ClassVar[str] = "time_history"
    takes_loads: ClassVar[bool] = True
    steps: int
    step_size: float
    steps_place: int
    method: Method
    superposition: Superposition | None
    ground: tuple[GroundMotion, ...]
    start: dict[str, StartValues]  # DISPLACEMENTS and VELOCITIES
    static_start: bool  # from equilibrium under the loads at time 0
    saving: Saving
