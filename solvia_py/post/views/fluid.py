"""The pressure at the nodes of fluid elements."""

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.mesh import FORCES
from solvia_py.post.responses import State
from solvia_py.post.views.view import Chosen, View


def views(chosen: Chosen) -> list[View]:
    nodes, pressures = chosen.block.nodes, chosen.stored("PRESSURES")
    view = View(
        "PRESSURES",
        ("PRESSURE",),
        pressures,
        np.arange(1, nodes.shape[1] + 1),
        lambda: chosen.xyz,
        lambda: {"NODE": chosen.session.nodes.numbers[nodes]},
        pressures,
    )

    def no_forces(state: State) -> np.ndarray:
        raise InputError(f"group {chosen.block.group} is a liquid, which has pressures only")

    return [view, view._replace(name="NODAL-FORCES", columns=FORCES, values=no_forces)]
