"""Stresses and strains of planes and solids, at integration points or extrapolated to nodes."""

from functools import cache

import numpy as np

from solvia_py.elements.continuum import Elements
from solvia_py.elements.continuum.law import material_axes
from solvia_py.post.responses import State
from solvia_py.post.views.tensors import Sample, tensor_views
from solvia_py.post.views.view import Chosen, View

# Axes at a node are taken this share of the way from the centre, since a collapsed side has none.
_INSIDE = 1 - 1e-7


def views(chosen: Chosen) -> list[View]:
    elements = Elements(chosen.block, chosen.session.model)
    data, rule, is_layered = elements.data, elements.rule, len(elements.layers) > 1
    angles = np.array([layer.angle for layer in elements.layers])

    def sample(name: str, points: np.ndarray, layers: np.ndarray) -> Sample:
        stored, middle = chosen.stored(name), elements.cell.corners.mean(axis=0)
        matrix = cache(lambda: rule.extrapolation(points, layers))
        inside = cache(lambda: elements.mapped(middle + _INSIDE * (points - middle)))

        def tensor(state: State) -> np.ndarray:
            return stored(state) if points is rule.points else matrix() @ stored(state)

        axes = {
            "ELEMENT": lambda: inside().element_axes,
            "ORTHOTROPIC": lambda: material_axes(data, inside(), angles[layers]),
        }
        return Sample(tensor, lambda: elements.mapped(points).positions, axes)

    points, layers = rule.points, rule.layers
    if data.lists_nodes:
        points, layers = rule.layer_faces() if is_layered else rule.nodes()

    def labels() -> dict[str, np.ndarray]:
        found = {"LAYER": layers + 1} if is_layered else {}
        if data.lists_nodes and not is_layered:
            return {"NODE": chosen.session.nodes.numbers[elements.block.nodes]}
        xyz = elements.mapped(points).positions
        digits = 12 - int(np.log10(chosen.session.nodes.size))
        return found | {axis: xyz[..., i].round(digits) + 0.0 for i, axis in enumerate("XYZ")}

    return [
        view
        for name in ("STRESSES", "STRAINS")
        for view in tensor_views(
            chosen,
            sample(name, points, layers),
            np.arange(1, len(points) + 1),
            sample(name, *rule.nodes()),
            is_strain=name == "STRAINS",
            reference=data.reference,
            labels=labels,
        )
    ]
