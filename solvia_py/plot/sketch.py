"""Builds the Scene of one MESH command: a zone of a model, perhaps deformed and coloured."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from solvia_py.elements.pipe.arc import Arc
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import Zone
from solvia_py.model.model import Model
from solvia_py.plot import annotations
from solvia_py.plot.diagrams import Diagram, diagram_layers
from solvia_py.plot.figure import (
    OBLIQUE,
    Arrows,
    ColourBar,
    Labels,
    Layer,
    Lines,
    Marks,
    Scene,
    Surface,
)
from solvia_py.plot.skin import Skin
from solvia_py.plot.words import number

DRAWN_LENGTH, USUAL_DMAX = 15.0, 0.75  # cm
MOST_FACES_WITH_EDGES = 25_000
MOST_ARROWS, MOST_LABELLED_ARROWS = 1500, 16
ARC_POINTS = 9


class Contour(NamedTuple):
    """By block: (element, node of the cell) values, or (element, point of its path) on members."""

    label: str
    values: Mapping[int, np.ndarray]


class Sketch:
    """`options` are the parameters of MESH. Blocks are keyed by their index in the model."""

    def __init__(self, model: Model, zone: Zone, options: Mapping[str, Any]) -> None:
        self.model, self.nodes, self.options = model, zone.nodes, options
        rows = (np.flatnonzero(np.isin(block.keys, zone.elements)) for block in model.blocks)
        self.rows = {index: each for index, each in enumerate(rows) if len(each)}
        self.blocks = {index: model.blocks[index].take(each) for index, each in self.rows.items()}
        self.xyz = model.nodes.xyz  # as drawn
        self.size = float(np.linalg.norm(np.ptp(self.xyz[self.nodes], axis=0))) or model.nodes.size
        # (element, point, 3) along each line element, as drawn.
        self.paths = {index: self._straight(index) for index in self.blocks if self.is_line(index)}
        self.shares: dict[int, np.ndarray] = {}  # of the length, at the points of a path that bends
        self._curve_elbows()
        self.contour: Contour | None = None
        self.diagrams: list[Diagram] = []
        self.layers: list[Layer] = []
        self.notes: list[str] = []

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def is_line(self, index: int) -> bool:
        return CELLS[self.blocks[index].cell].dimension < 2

    def _straight(self, index: int) -> np.ndarray:
        ends = self.blocks[index].nodes[:, :2]
        return self.model.nodes.xyz[ends[:, [0, -1]]]

    def _curve_elbows(self) -> None:
        for index, block in self.blocks.items():
            if block.family == "pipe" and block.data.curvature.any():
                arc = Arc(self.xyz[block.nodes], block.data)
                self.shares[index] = np.tile(np.linspace(0, 1, ARC_POINTS), (len(block), 1))
                self.paths[index] = arc.points(arc.length * self.shares[index])

    def between_ends(self, index: int, nodal: np.ndarray) -> np.ndarray:
        """(node, ...) values at the points of a block's paths, linear along each element."""
        first, last = nodal[self.blocks[index].nodes[:, :2].T[[0, -1]], None]
        shares = self.shares.get(index, np.array([[0.0, 1.0]]))
        return first + (last - first) * shares.reshape(*shares.shape, *[1] * (nodal.ndim - 1))

    def centres(self, index: int) -> np.ndarray:
        """(element, 3) as drawn."""
        if index in self.paths:
            count = self.paths[index].shape[1]
            return self.paths[index][:, [(count - 1) // 2, count // 2]].mean(axis=1)
        return annotations.centres(self.blocks[index], self.xyz)

    def along(self, index: int, rows: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """The points of these paths at (row, point) shares of their length."""
        path = self.paths[index]
        own = self.shares.get(index, np.array([0.0, 1.0])) + 2 * np.arange(len(path))[:, None]
        wanted = shares + 2 * rows[:, None]
        return np.stack(
            [np.interp(wanted, own.ravel(), each) for each in path.reshape(-1, 3).T], -1
        )

    def deform(self, motion: np.ndarray, along: Mapping[int, np.ndarray]) -> None:
        """`motion` is (node, 3); `along` is that of the points of those paths that can bend."""
        moves = {i: along.get(i, self.between_ends(i, motion)) for i in self.paths}
        sizes = [
            np.linalg.norm(each, axis=-1).max() for each in (motion[self.nodes], *moves.values())
        ]
        if not (largest := max(sizes)) > 0:
            return
        factor = float(
            f"{self.options.get('DMAX', USUAL_DMAX) / DRAWN_LENGTH * self.size / largest:.2g}"
        )
        self.xyz = self.xyz + factor * motion
        self.paths = {index: self.paths[index] + factor * moves[index] for index in self.paths}
        self.note(f"Deformed \N{MULTIPLICATION SIGN} {number(factor)}")

    def add_arrows(
        self, role: str, label: str, points: np.ndarray, vectors: np.ndarray, **style: Any
    ) -> None:
        """To scale, or else few enough to carry their values."""
        sizes = np.linalg.norm(vectors, axis=1)
        if not (largest := sizes.max(initial=0)) > 0:
            return
        kept = np.flatnonzero(sizes > 1e-6 * largest)
        count, cell = len(kept), self.size / 90
        while len(kept) > MOST_ARROWS or (len(kept) == count > 100 and cell < self.size / 45):
            # The largest in each cell of a grid stands for the rest.
            kept, cell = kept[np.argsort(-sizes[kept], kind="stable")], 1.5 * cell
            kept = kept[np.unique(points[kept] // cell, axis=0, return_index=True)[1]]
        if len(kept) < count:
            self.note(f"{len(kept)} of {count} arrows drawn")
        points, vectors, sizes = points[kept], vectors[kept], sizes[kept]
        longest = np.clip((1.2 if role == "field" else 0.6) / len(kept) ** 0.5, 0.025, 0.09)
        lengths = sizes / largest * self.size * longest
        labelled = len(kept) <= MOST_LABELLED_ARROWS and role != "field"
        if len(kept) > 2 and np.ptp(sizes) < 1e-4 * largest:
            labelled, key = False, f"{label}, each {number(largest)}"
        else:
            key = label if labelled else f"{label}, up to {number(largest)}"
        if labelled:
            lengths = np.maximum(lengths, lengths.max() / 2)
        drawn = vectors * (lengths / sizes)[:, None]
        self.layers.append(arrows := Arrows(role, points, drawn, key, **style))
        if labelled:
            order = np.argsort(-sizes, kind="stable")
            tails = (points - drawn)[order] if arrows.anchor else (points + drawn)[order]
            away = (tails - points[order]) / self.size
            self.layers.append(Labels(role, tails, [number(s) for s in sizes[order]], away))

    def eye(self) -> np.ndarray:
        """Unless VIEW says otherwise, what happens in a coordinate plane is seen face on."""
        if "VIEW" in self.options:
            return np.asarray(self.options["VIEW"])
        points = [self.xyz[self.nodes], *(path.reshape(-1, 3) for path in self.paths.values())]
        used = np.ptp(np.concatenate(points), axis=0) > 1e-4 * self.size
        for layer in self.layers:
            if isinstance(layer, Arrows) and layer.role not in ("axis", "tension", "compression"):
                along = np.abs(layer.vectors).max(axis=0) > 1e-4 * self.size
                used |= along if layer.heads == 1 else np.roll(along, 1) | np.roll(along, 2)
        for diagram in self.diagrams:
            if diagram.bends:
                used |= np.abs(diagram.side).max(axis=0) > 1e-4
        flat = [eye for eye in ([0, -1, 0], [1, 0, 0], [0, 0, 1]) if not used @ np.abs(eye)]
        return np.array(flat[0], float) if flat else OBLIQUE

    def scene(self, title: str) -> Scene:
        eye, skin, bar = self.eye(), Skin(self.blocks), None
        layers = [*self._original(skin, eye), *self._surfaces(skin), *self._edges(skin, eye)]
        layers += [*self._members(), *diagram_layers(self.diagrams, eye, self.size)]
        if self.contour:
            bar, marks = self._extremes(self.contour)
            layers += marks
        layers += [*self.layers, *annotations.annotate(self)]
        if self.model.units and (bar or self.diagrams or self.layers):
            self.note(f"Units: {self.model.units}")
        hidden, triad = self.options.get("HIDDEN", True), self.options.get("AXES") != "NO"
        return Scene(title, eye, layers, bar, self.notes, hidden, triad)

    def _original(self, skin: Skin, eye: np.ndarray) -> list[Layer]:
        style = self.options.get("ORIGINAL", "NO")
        if style == "NO" or self.xyz is self.model.nodes.xyz:
            return []
        lines = [self._straight(index) for index in self.paths]
        if skin.count:
            points, outline = skin.edges(self.model.nodes.xyz, eye)
            lines.append(points[outline])
        return [Lines("dashed" if style == "DASHED" else "original", each) for each in lines]

    def _surfaces(self, skin: Skin) -> list[Layer]:
        fill, groups = self.options.get("FILL"), sorted({b.group for b in self.blocks.values()})
        values = self.contour.values if self.contour else {}
        surfaces: list[Layer] = []
        for patch in skin.patches:
            corners, block = skin.triangles(patch, self.xyz[patch.nodes]), self.blocks[patch.block]
            if patch.block in values:
                own = values[patch.block][patch.rows][:, patch.local]
                surfaces.append(Surface(corners, skin.triangles(patch, own)))
            elif fill == "LINE" or self.contour:
                surfaces.append(Surface(corners))
            elif fill == "SHELL" and CELLS[block.cell].dimension == 2:
                surfaces.append(Surface(corners, tint=0, back_tint=1))
                self.note("Shells: top blue, bottom sand")
            else:
                surfaces.append(Surface(corners, tint=groups.index(block.group)))
        return surfaces

    def _edges(self, skin: Skin, eye: np.ndarray) -> list[Layer]:
        if not skin.count:
            return []
        points, outline = skin.edges(self.xyz, eye)
        inner = self.options.get("OUTLINE", "NO") == "NO" and skin.count <= MOST_FACES_WITH_EDGES
        return [Lines("edge", points[~outline & inner]), Lines("outline", points[outline])]

    def _members(self) -> list[Layer]:
        layers: list[Layer] = []
        for index, path in self.paths.items():
            values = self.contour.values.get(index) if self.contour else None
            role = "spring" if self.blocks[index].family == "spring" else "member"
            short = np.ptp(path, axis=1).max(axis=1) < 1e-6 * self.size
            own, label = None if values is None else values[~short], "Spring" * (role == "spring")
            layers.append(Lines(role, path[~short], own, label))
            layers.append(Marks(role, path[short, 0], role.capitalize()))
        return layers

    def _extremes(self, contour: Contour) -> tuple[ColourBar, list[Layer]]:
        values = np.concatenate([each.ravel() for each in contour.values.values()])
        points = [self.paths.get(i, self.xyz[self.blocks[i].nodes]) for i in contour.values]
        where = np.concatenate([each.reshape(-1, 3) for each in points])
        low, high = int(np.nanargmin(values)), int(np.nanargmax(values))
        marks: list[Layer] = [
            Marks(role, where[[at]], f"{role.capitalize()} {number(values[at])}")
            for role, at in (("max", high), ("min", low))
        ]
        focus = self.options.get("VMIN", -np.inf), self.options.get("VMAX", np.inf)
        return ColourBar(contour.label, values[low], values[high], focus), marks
