"""Results of axisymmetric shells, at their nodes. They are listed as those of other shells are."""

import numpy as np

from solvia_py.elements.revolution.meridian import Meridian
from solvia_py.elements.shell.section import section_of
from solvia_py.model.cells import CELLS
from solvia_py.post.views.shell import Spots, section_views
from solvia_py.post.views.view import Chosen, View


class _Wall(Meridian):
    """What the listings ask of a shell's surface. The material's axis a is the meridian."""

    def __init__(self, chosen: Chosen) -> None:
        block = chosen.block
        super().__init__(block.cell, chosen.xyz, CELLS[block.cell].points)
        self.thickness, self.material_axes = block.data.thickness, self.axes
        self.to_material = np.broadcast_to(np.eye(2), (*self.thickness.shape, 2, 2))


class _Nodes(Spots):
    def __init__(self, chosen: Chosen) -> None:
        self.chosen, self.at_nodes, self.block = chosen, True, chosen.block
        self.data, self.surface = self.block.data, _Wall(chosen)  # type: ignore[assignment]
        self.section = section_of(self.block.material, False, self.data.shear_factor)
        self.points = 1 + np.arange(self.block.nodes.shape[1])
        self.stored = chosen.stored("SECTION")


def views(chosen: Chosen) -> list[View]:
    nodes = _Nodes(chosen)
    return section_views(chosen, nodes, nodes)
