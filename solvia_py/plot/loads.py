"""Loads as arrows: as typed on nodes and beams, and one arrow on each other element."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from solvia_py.diagnostics import Report, listing
from solvia_py.elements.beam.geometry import beam_axis
from solvia_py.elements.family import Family
from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import CELLS, Cell
from solvia_py.model.continua import SideLoad
from solvia_py.model.heat import Heat
from solvia_py.model.loads import (
    BodyForce,
    FieldLoad,
    Heating,
    ImposedDisplacements,
    Load,
    MemberLoad,
    MemberPointLoad,
    NodalForces,
    Straining,
)
from solvia_py.model.mesh import find_numbers
from solvia_py.model.model import Model
from solvia_py.model.records import take_rows
from solvia_py.model.revolution import VaryingLoad
from solvia_py.model.shells import ShellLoad
from solvia_py.plot.figure import Arrows, Lines
from solvia_py.plot.sketch import Sketch
from solvia_py.plot.words import number
from solvia_py.solve.loading import Loading, loaded_elements
from solvia_py.solve.structure import Structure

Acting = Sequence[tuple[Load, float]]  # loads with their factors
_UNDRAWN = {
    Heating: "temperatures",
    Straining: "imposed strains",
    ImposedDisplacements: "imposed displacements",
    FieldLoad: "loads from a computed field",
    VaryingLoad: "loads that vary round the axis",
}
MOST_SPREAD_ARROWS = 3000
_STEPS = np.linspace(0, 1, 13)  # along a load, which follows its beam as that bends


class Schedule:
    """Which loads of a model act at a TIME, as the solver takes them."""

    def __init__(self, model: Model) -> None:
        self._loads, none = model.loads, np.zeros(0, int)
        # Only the timing is wanted, so the solver gets loads that are empty.
        blanks = (
            NodalForces(e.case, e.function, none, none, np.zeros((0, 6))) for e in model.loads
        )
        self._loading = Loading(Structure(replace(model, loads=tuple(blanks)), Report()))

    def factors(self, time: float) -> np.ndarray:
        """On each pattern of loads."""
        return self._loading.factors(np.array([time]))[0]

    def acting(self, factors: np.ndarray) -> Acting:
        pairs = ((load, factors[self._loading.pattern_of(load)]) for load in self._loads)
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
    spans, lumps, undrawn = _Spans(sketch), _OnElements(sketch), {}
    for load, factor in acting:
        if isinstance(load, NodalForces):
            np.add.at(nodal, load.nodes, factor * load.values)
        elif isinstance(load, MemberLoad | MemberPointLoad):
            spans.add(load, factor * shown)
        elif names := [name for kind, name in _UNDRAWN.items() if isinstance(load, kind)]:
            undrawn[names[0]] = True
        elif vector != "MOMENT" or getattr(load, "direction", "") == "MOMENT":
            lumps.add(load, factor)
            if isinstance(load, BodyForce):
                nodal[:, :3] += factor * model.masses[:, :3] * load.at(model.nodes.xyz)
    points = [sketch.xyz[sketch.nodes], *spans.points]
    values = [nodal[sketch.nodes] * shown * (vector != "EFORCE"), *spans.values]
    add_forces(sketch, "load", "Loads", np.concatenate(points), np.concatenate(values))
    spans.draw()
    lumps.draw()
    if any(isinstance(each, Heat) for each in model.analyses):
        undrawn["heat loads"] = True
    if undrawn:
        sketch.note(f"Not drawn: {listing(undrawn)}")
    elif len(sketch.layers) == before:
        sketch.note("No such loads act here")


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
            self.points.append(sketch.along(load.block, rows, load.position[:, None])[:, 0])
            self.values.append(values)

    def _pieces(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """(piece, point, 3) positions and (piece, point, 6) intensities, linear on each piece."""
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
        used = np.flatnonzero(total.any(axis=(1, 2)))
        owners = (ends[used, 0] // 2).astype(int)
        weights = np.c_[1 - _STEPS, _STEPS]
        points = self.sketch.along(index, owners, ends[used] @ weights.T - 2 * owners[:, None])
        return points, weights @ total[used]

    def draw(self) -> None:
        if not self._spread:
            return
        sketch = self.sketch
        points, values = map(np.concatenate, zip(*map(self._pieces, self._spread), strict=True))
        length = np.linalg.norm(points[:, -1] - points[:, 0], axis=1)
        pitch = max(sketch.size / 36, length.sum() / MOST_SPREAD_ARROWS)
        counts = np.maximum(np.round(length / pitch), 1).astype(int)
        piece = np.repeat(np.arange(len(points)), counts)
        share = (np.arange(len(piece)) - np.searchsorted(piece, piece) + 0.5) / counts[piece]
        hats = (1 - np.abs(share[:, None, None] - _STEPS) / _STEPS[1]).clip(min=0)
        for part, role, name in ((slice(3), "spread", "Load"), (slice(3, 6), "moment", "Moment")):
            if (largest := np.linalg.norm(values[..., part], axis=-1).max(initial=0)) > 0:
                drawn = values[..., part] * (0.05 * sketch.size / largest)
                label = f"{name} per length, up to {number(largest)}"
                at, vectors = ((hats @ each[piece])[:, 0] for each in (points, drawn))
                sketch.layers.append(Arrows(role, at, vectors, label, 1 + (role == "moment")))
                if role == "spread":
                    sketch.layers.append(Lines(role, points - drawn))


class _OnElements:
    """An arrow an element: the mean intensity on a side, or else the resultant."""

    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self._found: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {}

    def add(self, load: Load, factor: float) -> None:
        sketch = self.sketch
        for index, rows, elements, part in loaded_elements(sketch.model, load):
            kept, xyz = np.isin(rows, sketch.rows.get(index, ())), sketch.xyz[elements.block.nodes]
            for label, weights, vectors in self._arrows(elements, part):
                points = (weights[..., None] * xyz).sum(axis=1)
                self._found.setdefault(label, []).append((points[kept], factor * vectors[kept]))

    def _arrows(self, elements: Family, load: Load) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
        """A label, the (element, node) weights of the arrows' points, and their vectors."""
        cell = CELLS[elements.block.cell]
        if isinstance(load, SideLoad):
            weights, middle = _middle(cell, (cell.edges if load.on_edge else cell.faces)[load.side])
            unit = replace(load, pressure=np.ones_like(load.pressure), force=0 * load.force)
            if load.pressure.any():
                pressure = (load.pressure @ middle)[:, None]
                yield "Pressure at centres", weights, _direction(elements, unit) * pressure
            yield "Distributed force at centres", weights, middle @ load.force
        elif isinstance(load, ShellLoad):
            side = cell.faces[0] if load.edge is None else cell.edges[load.edge]
            weights, middle = _middle(cell, side)
            moment = load.direction == "MOMENT"
            what = (
                "Edge moment" if moment else "Load per area" if load.edge is None else "Edge force"
            )
            direction = _direction(
                elements, replace(load, values=np.ones_like(load.values)), moment
            )
            label = f"{what}{' (projected)' * load.projected} at centres"
            yield label, weights, direction * (load.values @ middle)[:, None]
        else:
            forces = _nodal_forces(elements, load)[..., :3]
            weights = np.linalg.norm(forces, axis=-1) + 1e-300
            label = "Body force" if isinstance(load, BodyForce) else "Load"
            yield f"{label} per element", weights / weights.sum(1, keepdims=True), forces.sum(1)

    def draw(self) -> None:
        for label, found in self._found.items():
            points, forces = map(np.concatenate, zip(*found, strict=True))
            _, first, place = np.unique(np.round(points / self.sketch.size, 7), True, True, axis=0)
            total = np.zeros((len(first), 3))
            np.add.at(total, place.ravel(), forces)
            role = "weight" if "Body" in label else "moment" if "moment" in label else "spread"
            self.sketch.add_arrows(role, label, points[first], total, heads=1 + (role == "moment"))


def _nodal_forces(elements: Family, load: Load) -> np.ndarray:
    shape = elements.block.nodes.shape
    forces = np.zeros((*shape, 6))
    forces[..., elements.directions] = elements.load_vector(load).reshape(*shape, -1)
    return forces


def _direction(elements: Family, load: Load, moment: bool = False) -> np.ndarray:
    """Of the resultant on each element, so the arrows follow the solver's own signs."""
    total = _nodal_forces(elements, load).sum(axis=1).reshape(-1, 2, 3)[:, int(moment)]
    return total / np.maximum(np.linalg.norm(total, axis=1, keepdims=True), 1e-300)


def _middle(cell: Cell, side: tuple[Cell, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The shape functions at the middle of a side: on the cell's nodes, and on the side's."""
    weights = np.zeros(cell.node_count)
    weights[side[1]] = own = shape_values(side[0].name, side[0].corners.mean(axis=0))
    return weights, own
