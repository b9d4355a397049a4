"""The benchmark models. Inner nodes are shaken off their grid, so no two elements are alike."""

from dataclasses import dataclass

import numpy as np

MODULUS, POISSON = 2.1e11, 0.3
THICKNESS = 0.02
AREA, INERTIA, TORSION, NODE_MASS = 0.02, 4e-4, 2e-5, 8000.0
MODES, STEPS, STEP = 20, 2000, 0.01
RAMP = 0.5  # the time in which the load of a history rises
SHAKE = 0.1  # of the grid's spacing


@dataclass
class Model:
    """Nodes are counted from 0 here, and from 1 in the input files."""

    family: str  # SOLID, SHELL or BEAM
    analysis: str  # statics, modes or history
    xyz: np.ndarray
    elements: np.ndarray
    clamped: np.ndarray
    loaded: np.ndarray  # these nodes also carry the masses
    direction: int  # of the load and of the answer, from 1
    load: float  # on each loaded node
    probe: int

    @property
    def upright(self) -> np.ndarray:
        """Which beams are columns."""
        span = np.abs(np.diff(self.xyz[self.elements], axis=1)[:, 0])
        return span.argmax(axis=1) == 2


def _grid(cells: list[int], spacing: list[float]) -> tuple[np.ndarray, np.ndarray]:
    """The node at each grid point, and the coordinates."""
    shape = [count + 1 for count in cells]
    index = np.indices(shape).reshape(len(shape), -1).T
    inner = (index > 0) & (index < cells)
    shaken = index + inner * np.random.default_rng(0).uniform(-SHAKE, SHAKE, index.shape)
    return np.arange(len(index)).reshape(shape), np.pad(
        shaken * spacing, [(0, 0), (0, 3 - len(shape))]
    )


def _squares(nodes: np.ndarray) -> list[np.ndarray]:
    return [nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]]


def block(size: float) -> Model:
    """A 3 x 1 x 1 cantilever of bricks under a tip load."""
    across = 2 * round(10 * size ** (1 / 3) - 0.3)
    along = round(24000 * size / across**2)
    nodes, xyz = _grid([along, across, across], [3 / along, 1 / across, 1 / across])
    corners = _squares(nodes[..., :-1]) + _squares(nodes[..., 1:])
    bricks, tip = np.column_stack([each.ravel() for each in corners]), nodes[-1].ravel()
    probe = nodes[-1, across // 2, across // 2]
    return Model("SOLID", "statics", xyz, bricks, nodes[0].ravel(), tip, 3, -1e6 / len(tip), probe)


def plate(size: float) -> Model:
    """A clamped 2 x 2 plate of four-node shells under a uniform load."""
    count = 2 * round(100 * size**0.5)
    nodes, xyz = _grid([count, count], [2 / count] * 2)
    shells, inner = np.column_stack([each.ravel() for each in _squares(nodes)]), nodes[1:-1, 1:-1]
    rim, centre = np.setdiff1d(nodes, inner), nodes[count // 2, count // 2]
    return Model("SHELL", "statics", xyz, shells, rim, inner.ravel(), 3, -4e4 / count**2, centre)


def building(analysis: str, bays: int, storeys: int, size: float) -> Model:
    """A moment frame pushed sideways; a larger one has more bays."""
    bays = round((bays + 1) * size**0.5) - 1
    nodes, xyz = _grid([bays, bays, storeys], [6.0, 5.0, 3.5])
    floors = nodes[..., 1:]
    ends = [(floors[:-1], floors[1:]), (floors[:, :-1], floors[:, 1:]), (nodes[..., :-1], floors)]
    beams = np.vstack([np.c_[first.ravel(), last.ravel()] for first, last in ends])
    feet = nodes[..., 0].ravel()
    return Model("BEAM", analysis, xyz, beams, feet, floors.ravel(), 1, 1e3, nodes[0, 0, -1])


MODELS = {
    "block": block,
    "plate": plate,
    "frame": lambda size: building("statics", 15, 30, size),
    "modes": lambda size: building("modes", 10, 20, size),
    "quake": lambda size: building("history", 6, 15, size),
    "tiny": lambda size: building("statics", 2, 3, size),
}
