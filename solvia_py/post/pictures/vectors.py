"""VECTOR= of MESH."""

import numpy as np

from solvia_py.elements.materials import COMPONENT
from solvia_py.plot.figure import Arrows
from solvia_py.plot.loads import add_forces, add_loads
from solvia_py.plot.sketch import MOST_ARROWS
from solvia_py.plot.words import number
from solvia_py.post.nodal import NODAL_KINDS
from solvia_py.post.pictures.registry import CONTOUR_TITLES
from solvia_py.post.pictures.spans import acting_loads
from solvia_py.post.pictures.subject import Subject

_STRESSES = ("SXX", "SYY", "SZZ", "SXY", "SXZ", "SYZ")


def vector_name(subject: Subject) -> str:
    """Besides those at nodes, any NAME for which a view has NAME-X, NAME-Y and NAME-Z."""
    columns = subject.columns
    names = [name for name, kind in NODAL_KINDS.items() if len(kind.columns) == 6]
    names += ["MOMENT", "EFORCE", *(name[:-2] for name in columns if name.endswith("-X"))]
    return subject.resolve("VECTOR", names + ["SPRINCIPAL"] * ("SXX" in columns), {"LOAD": "LOADS"})


def add_vectors(subject: Subject, name: str) -> str:
    """Returns a title."""
    if name == "SPRINCIPAL":
        _principal_stresses(subject)
        return "Principal stresses" + subject.shell_surface(subject.views_with("SXX"))
    if name in NODAL_KINDS or name in ("MOMENT", "EFORCE"):
        return _at_nodes(subject, name)
    points, vectors = [], []
    for index, view in subject.comparable(f"{name}-X").items():
        columns = [view.columns.index(f"{name}-{axis}") for axis in "XYZ"]
        # Power is a mean over the cycle, so it has a direction under AMPLITUDE too.
        is_mean = view.name == "POWERFLOW"
        response = subject.response if is_mean else subject.state("directions to draw", "VECTOR")
        vectors.append(response.evaluate(view.values)[..., columns].mean(axis=1))
        points.append(subject.sketch.centres(index))
    subject.sketch.add_arrows("field", name, np.vstack(points), np.vstack(vectors), anchor=0.5)
    return CONTOUR_TITLES.get(name, name)


def _at_nodes(subject: Subject, name: str) -> str:
    sketch, state = subject.sketch, subject.state("directions to draw", "VECTOR")
    kind = NODAL_KINDS.get(name, NODAL_KINDS["LOADS"])
    if kind is NODAL_KINDS["LOADS"] and (acting := acting_loads(subject.session, state)):
        add_loads(sketch, acting, name)
        return kind.title
    points, values = sketch.xyz[sketch.nodes], state.read(kind.path)[sketch.nodes]
    if name == "MOMENT":
        values = values * np.repeat([0, 1], 3)
    if kind.columns[0] == "FX":
        add_forces(
            sketch, "reaction" if name == "REACTIONS" else "load", kind.title, points, values
        )
    else:
        sketch.add_arrows("field", kind.title, points, values[:, :3], anchor=0)
    return kind.title


def _principal_stresses(subject: Subject) -> None:
    """A cross at the centre of each element, from the mean of its stresses."""
    sketch, state = subject.sketch, subject.state("principal directions", "VECTOR")
    centres, tensors = [], []
    for index, view in subject.views_with("SXX").items():
        terms = (view.at_nodes or view.values)(state).mean(axis=1)
        tensors.append(terms[:, [view.columns.index(name) for name in _STRESSES]][:, COMPONENT])
        centres.append(sketch.centres(index))
    count = sum(map(len, centres))
    stride = count // MOST_ARROWS + 1
    if stride > 1:
        sketch.note(f"One element in {stride} drawn")
    values, directions = np.linalg.eigh(np.concatenate(tensors)[::stride])
    if not (largest := np.abs(values).max()):
        return
    length = sketch.size * min(0.15, 0.75 / len(values) ** 0.5)
    vectors = (directions * values[:, None] * (length / largest)).mT
    points = np.repeat(np.concatenate(centres)[::stride, None], 3, axis=1)
    for role, sense in (("tension", 1), ("compression", -1)):
        if (own := sense * values > 1e-3 * largest).any():
            label = f"{role.capitalize()} at centres, up to {number(np.abs(values[own]).max())}"
            sketch.layers.append(Arrows(role, points[own], vectors[own], label, 0, 0.5))
