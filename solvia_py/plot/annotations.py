"""What MESH adds to the bare mesh: supports, links, masses, numbers and axes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from solvia_py.elements.beam.geometry import beam_axis
from solvia_py.elements.family import family_of
from solvia_py.elements.pipe.arc import Arc
from solvia_py.elements.shapes import shape_values
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import DIRECTIONS, Block
from solvia_py.model.model import Model
from solvia_py.model.shells import Laminate
from solvia_py.plot.figure import Arrows, Labels, Layer, Lines, Marks

if TYPE_CHECKING:
    from solvia_py.plot.sketch import Sketch

MOST_TRIADS = 600
MOST_NUMBERS = 5000  # offered to the renderer, which finds room for far fewer


def centres(block: Block, xyz: np.ndarray) -> np.ndarray:
    return shape_values(block.cell, CELLS[block.cell].corners.mean(axis=0)) @ xyz[block.nodes]


def element_axes(block: Block, model: Model, kind: str, layer: int = 1) -> np.ndarray | None:
    """(element, axis, 3) of kind ELEMENT or ORTHOTROPIC, where the elements have such axes."""
    if CELLS[block.cell].dimension > 1:
        elements: Any = family_of(block)(block, model)
        axes = elements.axes().get(kind) if hasattr(elements, "axes") else None
        return axes if axes is None or axes.ndim == 3 else axes[:, min(layer, axes.shape[1]) - 1]
    if kind != "ELEMENT":
        return None
    xyz = model.nodes.xyz[block.nodes]
    if block.family == "beam":
        return beam_axis(xyz, block.data).axes
    if block.family == "pipe":
        return Arc(xyz, block.data).middle_axes
    if block.family == "spring":
        return np.asarray(block.data.axes)
    along = xyz[:, 1:2] - xyz[:, :1]
    return along / np.linalg.norm(along, axis=-1, keepdims=True)


def annotate(sketch: "Sketch") -> Iterator[Layer]:
    options, nodes = sketch.options, sketch.model.nodes
    yield from _links(sketch)
    if options.get("BCODE") == "ALL":
        yield from _supports(sketch)
    masses = sketch.nodes[sketch.model.masses[sketch.nodes].any(axis=1)]
    yield Marks("mass", sketch.xyz[masses], "Point mass")
    choices = {"YES": sketch.nodes, "MYNODES": sketch.nodes[nodes.given[sketch.nodes]]}
    if (choice := options.get("NSYMBOLS")) in choices:
        yield Marks("node", sketch.xyz[choices[choice]])
    if (choice := options.get("NNUMBERS")) in choices:
        shown = choices[choice][np.argsort(~nodes.given[choices[choice]], kind="stable")]
        shown = shown[:MOST_NUMBERS]
        yield Labels("node", sketch.xyz[shown], list(map(str, nodes.numbers[shown])))
    if options.get("ENUMBERS", "NO") != "NO":
        for index, block in sketch.blocks.items():
            prefix = f"{block.group}-" * (options["ENUMBERS"] == "GROUP")
            texts = [f"{prefix}{number}" for number in block.numbers[:MOST_NUMBERS]]
            role = "member" if sketch.is_line(index) else "element"
            yield Labels(role, _label_points(sketch, index)[:MOST_NUMBERS], texts)
    if options.get("EAXES", "NO") != "NO":
        yield from _element_triads(sketch)
    if options.get("NAXES") == "SKEW":
        supports = sketch.model.supports
        inside = np.isin(supports.skewed, sketch.nodes)
        points, names = sketch.xyz[supports.skewed[inside]], ("skew X", "skew Y", "skew Z")
        yield from _triads(points, supports.skew_axes[inside] * 0.04 * sketch.size, names)
    if options.get("AXES") == "LOCAL":
        for number, system in sketch.model.systems.items():
            if number:
                axes = system.axes * 0.1 * sketch.size
                yield from _triads(system.origin[None], axes[None], ("", "", ""))
                yield Labels("node", system.origin + axes, [f"{a}{number}" for a in "xyz"], axes)


def _label_points(sketch: "Sketch", index: int) -> np.ndarray:
    """The centre of a solid would be hidden, so take that of its face nearest the eye."""
    block = sketch.blocks[index]
    if CELLS[block.cell].dimension < 3:
        return sketch.centres(index)
    faces = [sketch.xyz[block.nodes[:, on]].mean(axis=1) for _, on in CELLS[block.cell].faces]
    nearest = np.argmax(np.array(faces) @ sketch.eye(), axis=0)
    return np.array(faces)[nearest, np.arange(len(block))]


def _links(sketch: "Sketch") -> Iterator[Layer]:
    constraints = sketch.model.constraints
    pairs = np.c_[constraints.slaves, constraints.masters].astype(int) // 6
    if inner := sketch.model.supports.inner:
        # The equations of an element's own are no links.
        pairs[np.isin(pairs[:, 0], inner.unknowns // 6)] = -1
    pairs = pairs[constraints.rigid.astype(bool) & np.isin(pairs, sketch.nodes).all(axis=1)]
    yield Lines("link", sketch.xyz[np.unique(pairs, axis=0)], label="Rigid link or tie")


def _supports(sketch: "Sketch") -> Iterator[Layer]:
    supports = sketch.model.supports
    fixed = supports.fixed.copy()
    fixed.flat[supports.inner.unknowns if supports.inner else []] = False
    fixed = fixed[sketch.nodes]
    skew = np.isin(sketch.nodes, supports.skewed)
    fixed = fixed & ~(supports.suppressed & ~skew[:, None])
    codes = np.where(fixed.any(axis=1), np.c_[fixed, skew] @ 2 ** np.arange(7), 0)
    for variant, code in enumerate(np.unique(codes[codes > 0])):
        names = " ".join(name for bit, name in enumerate(DIRECTIONS) if code >> bit & 1)
        label = f"Fixed {'skew ' * (code >> 6)}{names}"
        yield Marks("support", sketch.xyz[sketch.nodes[codes == code]], label, variant)
    if supports.suppressed.any():
        sketch.note(f"All nodes fixed {' '.join(np.compress(supports.suppressed, DIRECTIONS))}")


def _element_triads(sketch: "Sketch") -> Iterator[Layer]:
    kind = "ORTHOTROPIC" if sketch.options["EAXES"] == "ORTHOTROPIC" else "ELEMENT"
    stride = sum(map(len, sketch.blocks.values())) // MOST_TRIADS + 1
    found = False
    for index, block in sketch.blocks.items():
        block = block.take(slice(None, None, stride))
        axes = element_axes(block, sketch.model, kind, sketch.options.get("LAYER", 1))
        if axes is not None:
            extent = np.linalg.norm(np.ptp(sketch.xyz[block.nodes], axis=1), axis=1)
            share = 0.45 if sketch.is_line(index) else 0.25
            lengths = np.clip(share * extent, 0.015 * sketch.size, 0.06 * sketch.size)
            points = _label_points(sketch, index)[::stride]
            names = ("r", "s", "t") if kind == "ELEMENT" else ("a", "b", "c")
            yield from _triads(points, axes * lengths[:, None, None], names)
            found = True
            if kind == "ORTHOTROPIC" and isinstance(block.material, Laminate):
                sketch.note(f"Axes of layer {sketch.options.get('LAYER', 1)}")
    if not found:
        sketch.note(f"These elements have no {kind.lower()} axes")


def _triads(points: np.ndarray, axes: np.ndarray, names: tuple[str, ...]) -> Iterator[Layer]:
    for axis in range(axes.shape[1]):
        yield Arrows("axis", points, axes[:, axis], names[axis], anchor=0, variant=axis)
