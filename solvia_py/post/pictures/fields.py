"""CONTOUR= of MESH: colours on the elements, or diagrams across members."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.model.cells import CELLS
from solvia_py.model.mesh import MOTIONS, find_numbers
from solvia_py.model.systems import axes_from, level_direction
from solvia_py.plot.diagrams import Diagram
from solvia_py.plot.sketch import Contour
from solvia_py.plot.words import number
from solvia_py.post.averaging import regions
from solvia_py.post.nodal import NODAL_KINDS
from solvia_py.post.pictures.subject import Subject, without_round_off
from solvia_py.post.responses import State
from solvia_py.post.session import Session
from solvia_py.post.views.view import Chosen, View, views_of

# Further contours, of one value an element: each returns element keys and their values.
ELEMENT_VALUES: dict[str, Callable[[Session, Command], tuple[np.ndarray, np.ndarray]]] = {}
# How far neighbours disagree at a node, in any component of the view that has this column.
DEVIATIONS = {"SDEVIATION": "SXX"}
_DIAGRAMS = {
    "FR": ("Axial force", 2, 1),  # the name; the axis along which it is drawn, and its sense
    "FS": ("Shear force", 1, 1),
    "FT": ("Shear force", 2, 1),
    "MR": ("Torque", 2, 1),
    "MS": ("Bending moment", 2, 1),
    "MT": ("Bending moment", 1, -1),
}


def _scalars() -> list[str]:
    return [name for name, kind in NODAL_KINDS.items() if len(kind.columns) == 1]


def contour_name(subject: Subject) -> str:
    columns = subject.columns
    deviations = [name for name, column in DEVIATIONS.items() if column in columns]
    names = ["DISPLACEMENTS", *MOTIONS, *_scalars(), *columns, *deviations, *ELEMENT_VALUES]
    aliases = {f"D{axis}": f"U{axis}" for axis in "XYZ"}
    aliases |= {f"{name}-SECTION": name for name in columns if name[0] in "FMNQ"}
    return subject.resolve("CONTOUR", names, aliases)


def is_diagram(subject: Subject, name: str) -> bool:
    blocks = subject.sketch.blocks
    return name in _DIAGRAMS and any(blocks[i].family != "spring" for i in subject.views_with(name))


def add_contour(subject: Subject, name: str) -> str:
    """Returns a title."""
    if is_diagram(subject, name):
        return _add_diagrams(subject, name)
    title = label = name
    if name in ELEMENT_VALUES:
        title, values = name.capitalize(), _per_element(subject, name)
    elif name in ("DISPLACEMENTS", *MOTIONS):
        title = {"D": "Size of displacement", "U": f"Displacement {name}", "R": f"Rotation {name}"}[
            name[0]
        ]
        label, values = "|U|" if name[0] == "D" else name, _motions(subject, name)
    elif name in _scalars():
        found = subject.response.evaluate(lambda state: state.read(NODAL_KINDS[name].path)[:, 0])
        title, values = name.capitalize(), _from_nodes(subject, found)
    else:
        values = _from_views(subject, name)
    if not values:
        raise subject.command.error(f"no element of this zone has a value of {name}", "CONTOUR")
    subject.sketch.contour = Contour(label, values)
    return title


def _spread(subject: Subject, index: int, values: np.ndarray) -> np.ndarray:
    """One value an element, at each of its points."""
    sketch = subject.sketch
    shape = (
        sketch.paths[index].shape[:2] if index in sketch.paths else sketch.blocks[index].nodes.shape
    )
    return np.broadcast_to(values[:, None], shape)


def _per_element(subject: Subject, name: str) -> dict[int, np.ndarray]:
    keys, values = ELEMENT_VALUES[name](subject.session, subject.command)
    found = {}
    for index, block in subject.sketch.blocks.items():
        if ((rows := find_numbers(keys, block.keys)) >= 0).any():
            found[index] = _spread(subject, index, np.where(rows >= 0, values[rows], np.nan))
    return found


def _from_nodes(subject: Subject, values: np.ndarray) -> dict[int, np.ndarray]:
    sketch, found = subject.sketch, {}
    for index, block in sketch.blocks.items():
        found[index] = own = values[block.nodes]
        if index in sketch.paths:
            first, last = own[:, :1], own[:, :2][:, -1:]
            found[index] = first + np.linspace(0, 1, sketch.paths[index].shape[1]) * (last - first)
    return found


def _motions(subject: Subject, name: str) -> dict[int, np.ndarray]:
    def part(motion: np.ndarray) -> np.ndarray:
        if name not in MOTIONS:
            return np.linalg.norm(motion[..., :3], axis=-1)
        return without_round_off(
            motion[..., MOTIONS.index(name)], np.abs(motion[..., :3]).max() * (name[0] == "U")
        )

    evaluate = subject.response.evaluate
    values = _from_nodes(subject, evaluate(lambda state: part(state.read("nodes/DISPLACEMENT"))))
    for index, span in subject.spans.items() if name[0] != "R" else ():
        values[index] = evaluate(lambda state, span=span: part(span.motion(state)))  # type: ignore[misc]
    return values


def _nodal_view(chosen: Chosen, view: View) -> View:
    """A result that has no values at nodes is taken as uniform: the mean of its points."""
    count = CELLS[chosen.session.model.blocks[chosen.block_index].cell].node_count

    def uniform(state: State) -> np.ndarray:
        return np.repeat(view.values(state).mean(axis=1, keepdims=True), count, axis=1)

    return view if view.at_nodes else view._replace(at_nodes=uniform)


def _from_views(subject: Subject, name: str) -> dict[int, np.ndarray]:
    sketch, evaluate = subject.sketch, subject.response.evaluate
    column, found = DEVIATIONS.get(name, name), {}
    views = subject.views_with(column)
    if any(not sketch.is_line(index) for index in views):
        # A beam's SRR is not a shell's, so they share no picture unless the result is of one kind.
        views = {
            i: v
            for i, v in views.items()
            if not sketch.is_line(i) or len(v.points) == 1 or name == "MISES"
        }
    areas = {index: view for index, view in views.items() if not sketch.is_line(index)}
    for index in views.keys() - areas.keys():
        view = views[index]
        if index in subject.spans and view.name == "STRESSES":
            values = evaluate(partial(subject.spans[index].stresses, column=column))
            found[index] = np.pad(values, ((0, 0), (1, 1)), mode="edge")
            sketch.notes += {"Beams: the largest stress in each section"} - set(sketch.notes)
        else:
            values = evaluate(view.values)[..., view.columns.index(column)]
            largest = np.take_along_axis(values, np.abs(values).argmax(axis=1)[:, None], 1)
            found[index] = _spread(subject, index, largest[:, 0])
    averaging = sketch.options.get("AVERAGING", "NO")
    if areas and (averaging != "NO" or name in DEVIATIONS):
        found |= _averaged(subject, name, areas, whole=averaging != "ZONE")
    elif areas:
        sketch.notes.append("Not averaged")
        for index, view in areas.items():
            quantity = _nodal_view(subject.chosen[index], view).at_nodes
            assert quantity
            found[index] = _column(view.columns, evaluate(quantity), column)
    return found


def _column(columns: tuple[str, ...], values: np.ndarray, name: str) -> np.ndarray:
    alike = [index for index, other in enumerate(columns) if other[0] == name[0]]
    return without_round_off(values[..., columns.index(name)], np.abs(values[..., alike]).max())


def _averaged(
    subject: Subject, name: str, views: dict[int, View], whole: bool
) -> dict[int, np.ndarray]:
    """Within each group and material, since stress jumps between them."""
    session, column = subject.session, DEVIATIONS.get(name, name)
    blocks, parts = session.model.blocks, [(subject.chosen[i], view) for i, view in views.items()]
    if whole:
        parts, groups = [], {blocks[index].group for index in views}
        for index, block in enumerate(blocks):
            chosen = Chosen(session, subject.command, index, np.arange(len(block)))
            fitting = (
                [v for v in views_of(chosen) if column in v.columns]
                if block.group in groups
                else []
            )
            if fitting:
                parts.append((chosen, max(fitting, key=lambda view: view.at_nodes is not None)))
    found = {}
    averages = regions([(chosen, _nodal_view(chosen, view)) for chosen, view in parts])
    for (group, material), average in averages.items():
        own = {
            index: block
            for index, block in subject.sketch.blocks.items()
            if index in views
            and block.group == group
            and (block.material.number if block.material else 0) == material
        }
        if not own:
            continue
        if name in DEVIATIONS:
            components = [i for i, other in enumerate(average.columns) if other[0] == column[0]]
            values = subject.response.evaluate(average.deviation)[:, components].max(axis=1)
        else:
            values = _column(average.columns, subject.response.evaluate(average.mean), column)
        found |= {i: values[np.searchsorted(average.nodes, b.nodes)] for i, b in own.items()}
    if name not in DEVIATIONS:
        subject.sketch.notes.append("Averaged at nodes")
    return found


def _add_diagrams(subject: Subject, name: str) -> str:
    sketch, evaluate = subject.sketch, subject.response.evaluate
    title, axis, sense = _DIAGRAMS[name]
    lever, scale = np.repeat([1.0, sketch.size], 3), 0.0
    column = SECTION_FORCES.index(name)
    for index, view in subject.views_with(name).items():
        nodes, points = sketch.blocks[index].nodes, sketch.paths[index]
        if span := subject.spans.get(index):
            forces = evaluate(span.forces)
            scale = max(scale, np.abs(forces / lever).max() * lever[column])
            points, values, axes = points[:, 1:-1], forces[..., column], span.elements.axis.axes
        elif "FR1" in view.columns:
            values = evaluate(view.values)[
                :, 0, [view.columns.index(c) for c in ("FR1", "FR", "FR2")]
            ]
            along = points[:, 1] - points[:, 0]
            points = np.insert(points, 1, points.mean(axis=1), axis=1)
            axes = axes_from(along, level_direction(along))
        else:
            continue
        bends = name not in ("FR", "MR")
        sketch.diagrams.append(Diagram(points, values, sense * axes[:, axis], nodes, bends))
    sketch.diagrams = [
        d._replace(values=without_round_off(d.values, scale)) for d in sketch.diagrams
    ]
    values = np.concatenate([each.values.ravel() for each in sketch.diagrams])
    sketch.notes += [f"Max {number(values.max())}", f"Min {number(values.min())}"]
    sketch.notes.append("Positive blue, negative red")
    if name in ("MS", "MT") and isinstance(subject.response, State):
        sketch.notes.append("Drawn on the tension side")
    return f"{title} {name}"
