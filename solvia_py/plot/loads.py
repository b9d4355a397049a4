"""Loads as arrows: as typed on nodes and beams, and as a resultant on each other element."""

from collections.abc import Sequence

import numpy as np

from solvia_py.diagnostics import Report, listing
from solvia_py.elements.beam.geometry import beam_axis
from solvia_py.model.loads import (
    BodyForce,
    Heating,
    ImposedDisplacements,
    Load,
    MemberLoad,
    MemberPointLoad,
    NodalForces,
)
from solvia_py.model.mesh import find_numbers
from solvia_py.model.model import Model
from solvia_py.model.records import take_rows
from solvia_py.plot.figure import Arrows, Lines
from solvia_py.plot.sketch import Sketch
from solvia_py.plot.words import number
from solvia_py.solve.loading import Loading, loaded_elements
from solvia_py.solve.structure import Structure

Acting = Sequence[tuple[Load, float]]  # loads with their factors
_UNDRAWN = {Heating: "temperatures", ImposedDisplacements: "imposed displacements"}
MOST_SPREAD_ARROWS = 3000


class Schedule:
    """Which loads of a model act at a TIME, as the solver takes them."""

    def __init__(self, model: Model) -> None:
        self._loading = Loading(Structure(model, Report()))

    def at(self, time: float, weight: float = 1.0) -> Acting:
        loading = self._loading
        factors = weight * loading.factors(np.array([time]))[0]
        pairs = ((load, factors[loading.pattern_of(load)]) for load in loading.model.loads)
        return [(load, factor) for load, factor in pairs if factor]


def add_forces(
    sketch: Sketch, role: str, label: str, points: np.ndarray, values: np.ndarray
) -> None:
    """(point, 6) forces and moments. Either kind is left out where it is the other's round-off."""
    lever = np.repeat([1.0, sketch.size], 3)
    values = values * (np.abs(values / lever) > 1e-8 * np.abs(values / lever).max(initial=0))
    forces = values[:, :3]
    if role == "reaction" and np.count_nonzero(forces) <= 16:
        by_axis = (forces[:, None] * np.eye(3)).reshape(-1, 3)
        sketch.add_arrows(role, label, np.repeat(points, 3, axis=0), by_axis)
    else:
        sketch.add_arrows(role, label, points, forces)
    sketch.add_arrows("moment", f"{label} (moments)", points, values[:, 3:], heads=2, anchor=0)


def add_loads(sketch: Sketch, acting: Acting, vector: str = "LOAD") -> None:
    """`vector` is LOAD for all, MOMENT for moments alone, or EFORCE for loads on elements."""
    model, before = sketch.model, len(sketch.layers)
    shown = np.repeat([vector != "MOMENT", True], 3)
    nodal = np.zeros((len(sketch.xyz), 6))
    spans, lumps, undrawn = _Spans(sketch), _Resultants(sketch), {}
    for load, factor in acting:
        if isinstance(load, NodalForces):
            np.add.at(nodal, load.nodes, factor * load.values)
        elif isinstance(load, MemberLoad | MemberPointLoad):
            spans.add(load, factor * shown)
        elif type(load) in _UNDRAWN:
            undrawn[_UNDRAWN[type(load)]] = True
        elif vector != "MOMENT":
            lumps.add(load, factor)
            if isinstance(load, BodyForce):
                nodal[:, :3] += factor * model.masses[:, :3] * load.at(model.nodes.xyz)
    points = [sketch.xyz[sketch.nodes], *spans.points]
    values = [nodal[sketch.nodes] * shown * (vector != "EFORCE"), *spans.values]
    add_forces(sketch, "load", "Loads", np.concatenate(points), np.concatenate(values))
    spans.draw()
    lumps.draw()
    if undrawn:
        sketch.notes.append(f"Not drawn: {listing(undrawn)}")
    elif len(sketch.layers) == before:
        sketch.notes.append("No such loads act here")


class _Spans:
    """Loads along beams. Those that overlap are added up."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.points: list[np.ndarray] = []
        self.values: list[np.ndarray] = []
        self._spread: dict[int, list[tuple[np.ndarray, np.ndarray, np.ndarray]]] = {}

    def add(self, load: MemberLoad | MemberPointLoad, factors: np.ndarray) -> None:
        sketch = self.sketch
        rows = find_numbers(sketch.rows.get(load.block, np.zeros(0, int)), load.rows)
        if (rows < 0).all():
            return
        load, rows, block = take_rows(load, rows >= 0), rows[rows >= 0], sketch.blocks[load.block]
        axes = beam_axis(sketch.model.nodes.xyz[block.nodes], block.data).axes[rows]
        values = ((factors * load.values).reshape(len(rows), -1, 3) @ axes).reshape(
            load.values.shape
        )
        if isinstance(load, MemberLoad):
            self._spread.setdefault(load.block, []).append((rows, load.extent, values))
        else:
            self.points.append(self._along(load.block, rows, load.position[:, None])[:, 0])
            self.values.append(values)

    def _along(self, index: int, rows: np.ndarray, fractions: np.ndarray) -> np.ndarray:
        ends = self.sketch.xyz[self.sketch.blocks[index].nodes[rows]]
        return ends[:, :1] + fractions[..., None] * (ends[:, 1:2] - ends[:, :1])

    def _pieces(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """(piece, end, 3) positions and (piece, end, 6) intensities, linear on each piece."""
        rows, extent, values = map(np.concatenate, zip(*self._spread[index], strict=True))
        # Laid end to end on one line, with a gap after each element.
        limits, where = np.unique(2 * rows[:, None] + extent, return_inverse=True)
        first, last = where.reshape(-1, 2).T
        load = np.repeat(np.arange(len(rows)), last - first)
        piece = first[load] + np.arange(len(load)) - np.searchsorted(load, load)
        ends = np.c_[limits[:-1], limits[1:]]
        share = (ends[piece] - limits[first[load], None]) / np.diff(extent)[load]
        total = np.zeros((len(ends), 2, 6))
        np.add.at(total, piece, values[load, :1] + share[..., None] * np.diff(values, axis=1)[load])
        used = np.unique(piece)
        owners = (ends[used, 0] // 2).astype(int)
        return self._along(index, owners, ends[used] - 2 * owners[:, None]), total[used]

    def draw(self) -> None:
        if not self._spread:
            return
        sketch = self.sketch
        ends, values = map(np.concatenate, zip(*map(self._pieces, self._spread), strict=True))
        length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        pitch = max(sketch.size / 36, length.sum() / MOST_SPREAD_ARROWS)
        counts = np.maximum(np.round(length / pitch), 1).astype(int)
        piece = np.repeat(np.arange(len(ends)), counts)
        share = (np.arange(len(piece)) - np.searchsorted(piece, piece) + 0.5) / counts[piece]
        weights = np.c_[1 - share, share][:, None]
        points = (weights @ ends[piece])[:, 0]
        for part, role, name in ((slice(3), "spread", "Load"), (slice(3, 6), "moment", "Moment")):
            if (largest := np.linalg.norm(values[..., part], axis=-1).max()) > 0:
                drawn = values[..., part] * (0.05 * sketch.size / largest)
                label = f"{name} per length, up to {number(largest)}"
                vectors = (weights @ drawn[piece])[:, 0]
                sketch.layers.append(Arrows(role, points, vectors, label, 1 + (role == "moment")))
                if role == "spread":
                    sketch.layers.append(Lines(role, ends - drawn))


class _Resultants:
    """Pressures, edge forces and weight: the sum of the nodal forces that each element gets."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self._found: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {}

    def add(self, load: Load, factor: float) -> None:
        sketch = self.sketch
        label = "Body force" if isinstance(load, BodyForce) else "Load"
        for index, rows, elements, part in loaded_elements(sketch.model, load):
            nodes = elements.block.nodes
            forces = np.zeros((*nodes.shape, 6))
            forces[..., elements.directions] = elements.load_vector(part).reshape(*nodes.shape, -1)
            weights = np.linalg.norm(forces[..., :3], axis=-1)
            kept = np.isin(rows, sketch.rows.get(index, ())) & weights.any(axis=1)
            weights = weights[kept] / weights[kept].sum(axis=1, keepdims=True)
            points = np.einsum("en,eni->ei", weights, sketch.xyz[nodes[kept]])
            self._found.setdefault(label, []).append((points, factor * forces[kept, :, :3].sum(1)))

    def draw(self) -> None:
        for label, found in self._found.items():
            points, forces = map(np.concatenate, zip(*found, strict=True))
            _, first, place = np.unique(np.round(points / self.sketch.size, 7), True, True, axis=0)
            total = np.zeros((len(first), 3))
            np.add.at(total, place.ravel(), forces)
            role = "weight" if label == "Body force" else "spread"
            self.sketch.add_arrows(role, f"{label} per element", points[first], total)
