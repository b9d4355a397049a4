"""Results of p-elements, stored from the full expansion at the nodes and on a lattice between."""

from functools import cache

import numpy as np

from solvia_py.elements.continuum.law import material_axes
from solvia_py.elements.hierarchic.basis import result_points
from solvia_py.elements.hierarchic.element import COLUMNS, Elements
from solvia_py.post.responses import Quantity
from solvia_py.post.views.tensors import Sample, tensor_views
from solvia_py.post.views.view import Chosen, View


def views(chosen: Chosen) -> list[View]:
    elements = Elements(chosen.block, chosen.session.model)
    data, points = elements.data, result_points(elements.cell.name)
    nodal = elements.cell.node_count
    listed = nodal if data.lists_nodes else len(points)
    numbers, mapped = np.arange(1, listed + 1), cache(lambda count: elements.mapped(points[:count]))

    def first(name: str, count: int) -> Quantity:
        stored = chosen.stored(name)
        return lambda state: stored(state)[:, :count]

    def sample(name: str, count: int) -> Sample:
        axes = {
            "ELEMENT": lambda: mapped(count).element_axes,
            "ORTHOTROPIC": lambda: material_axes(data, mapped(count), np.zeros(1)),
        }
        return Sample(first(name, count), lambda: mapped(count).positions, axes)

    def labels() -> dict[str, np.ndarray]:
        if data.lists_nodes:
            return {"NODE": chosen.session.nodes.numbers[elements.block.nodes]}
        xyz = mapped(listed).positions.round(12 - int(np.log10(chosen.session.nodes.size))) + 0.0
        return dict(zip("XYZ", np.moveaxis(xyz, -1, 0), strict=True))

    tensors = [
        view
        for name in ("STRESSES", "STRAINS")
        for view in tensor_views(
            chosen,
            sample(name, listed),
            numbers,
            sample(name, nodal),
            is_strain=name == "STRAINS",
            reference=data.reference,
            labels=labels,
        )
    ]
    name = "DEFLECTIONS"
    motions = sample(name, listed)
    return [*tensors, View(name, COLUMNS[name], motions.tensor, numbers, motions.positions, labels)]
