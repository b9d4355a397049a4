"""CONTOUR= of a section force: a diagram across beams, pipes and trusses."""

import numpy as np

from solvia_py.elements.pipe.arc import Arc
from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.model.systems import axes_from, level_direction
from solvia_py.plot.diagrams import Diagram
from solvia_py.plot.words import number
from solvia_py.post.pictures.subject import Subject, without_round_off
from solvia_py.post.responses import State

# Its name; the axis along which it is drawn, and in which sense. MT > 0 stretches the -s side.
_DIAGRAMS = {
    "FR": ("Axial force", 2, 1),
    "FS": ("Shear force", 1, 1),
    "FT": ("Shear force", 2, 1),
    "MR": ("Torque", 2, 1),
    "MS": ("Bending moment", 2, 1),
    "MT": ("Bending moment", 1, -1),
}
_ALONG_TRUSS = ("FR1", "FR", "FR2")


def is_diagram(subject: Subject, name: str) -> bool:
    blocks = subject.sketch.blocks
    return name in _DIAGRAMS and any(blocks[i].family != "spring" for i in subject.views_with(name))


def add_diagrams(subject: Subject, name: str) -> str:
    """Returns a title."""
    sketch, evaluate = subject.sketch, subject.response.evaluate
    (title, axis, sense), column = _DIAGRAMS[name], SECTION_FORCES.index(name)
    lever = np.repeat([1.0, sketch.size], 3)
    for index, view in subject.views_with(name).items():
        if span := subject.spans.get(index):
            forces = evaluate(span.forces)
            view.warn_of_inertia(span.chosen, [subject.response], forces[None])
            scale = np.abs(forces / lever).max() * lever[column]
            values = without_round_off(forces[..., column], scale)
            points, axes = sketch.paths[index][:, 1:-1], span.elements.axis.axes
        elif sketch.blocks[index].family == "pipe":
            data, forces = sketch.blocks[index].data, evaluate(view.values)[..., :6]
            order = np.r_[0, 2 : data.stations, 1]
            scale = np.abs(forces / lever).max() * lever[column]
            values = without_round_off(forces[:, order, column], scale)
            shares = np.linspace(0, 1, data.stations)[None]
            points = sketch.along(index, np.arange(len(values)), shares)
            axes = Arc(subject.chosen[index].xyz, data).middle_axes
            sketch.note("Pipes: straight lines between their stations")
        elif set(_ALONG_TRUSS) <= set(view.columns):
            values = evaluate(view.values)[:, 0, list(map(view.columns.index, _ALONG_TRUSS))]
            values, ends = without_round_off(values, np.abs(values).max()), sketch.paths[index]
            points, along = np.insert(ends, 1, ends.mean(axis=1), axis=1), ends[:, 1] - ends[:, 0]
            axes = axes_from(along, level_direction(along))
        else:
            sketch.note("Forces in springs are not drawn")
            continue
        nodes, bends = sketch.blocks[index].nodes, name not in ("FR", "MR")
        sketch.diagrams.append(Diagram(points, values, sense * axes[:, axis], nodes, bends))
    values = np.concatenate([each.values.ravel() for each in sketch.diagrams])
    sketch.note(f"Max {number(values.max())}, min {number(values.min())}")
    sides = ", on the tension side" * (name in ("MS", "MT") and isinstance(subject.response, State))
    sketch.note(f"Positive blue, negative red{sides}")
    return f"{title} {name}"
