"""Views of vectors that planes and solids store at their integration points."""

from collections.abc import Callable

import numpy as np

from solvia_py.elements.continuum.geometry import Mapped
from solvia_py.elements.continuum.rules import Rule
from solvia_py.post.responses import Quantity, State
from solvia_py.post.views.view import Chosen, View


def vector_view(
    chosen: Chosen, name: str, rule: Rule, mapped: Callable[[np.ndarray], Mapped]
) -> View:
    """The columns NAME-X, NAME-Y and NAME-Z, or 1, 2 and 3 along SYSTEM=; then the size, NAME."""
    session, stored, lists_nodes = (
        chosen.session,
        chosen.stored(name),
        chosen.block.data.lists_nodes,
    )
    system = session.system(chosen.command) if "SYSTEM" in chosen.command else None
    axes = "123" if system and system.kind != "CARTESIAN" else "XYZ"
    nodes, layers = rule.nodes()

    def at(points: np.ndarray) -> Quantity:
        def values(state: State) -> np.ndarray:
            found = stored(state)
            if points is nodes:
                found = rule.extrapolation(nodes, layers) @ found
            if system:
                found = (system.axes_at(mapped(points).positions) @ found[..., None])[..., 0]
            return np.dstack([found, np.linalg.norm(found, axis=-1)])

        return values

    points = nodes if lists_nodes else rule.points

    def labels() -> dict[str, np.ndarray]:
        if lists_nodes:
            return {"NODE": session.nodes.numbers[chosen.block.nodes]}
        xyz = mapped(points).positions.round(12 - int(np.log10(session.nodes.size))) + 0.0
        return dict(zip("XYZ", np.moveaxis(xyz, -1, 0), strict=True))

    columns = (*(f"{name}-{axis}" for axis in axes), name)
    numbers = np.arange(1, len(points) + 1)
    return View(
        name, columns, at(points), numbers, lambda: mapped(points).positions, labels, at(nodes)
    )
