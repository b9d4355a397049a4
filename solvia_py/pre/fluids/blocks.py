"""The checks that turn FLUID elements, as typed, into blocks."""

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.fluids import FluidData, Liquid
from solvia_py.model.mesh import Block
from solvia_py.pre.builder import Builder
from solvia_py.pre.checks.continua import plane_normal
from solvia_py.pre.checks.quality import check_shapes
from solvia_py.pre.drafts.groups import Group, Piece


def fluid_block(build: Builder, group: Group, piece: Piece) -> Block:
    """Its length and its surface are filled in once the whole liquid is known."""
    options, material = group.options, group.material(build, piece, Liquid)
    kind, up = options["TYPE"], "XYZ".index(options["UP"])
    check_shapes(build, piece)
    normal = None if kind == "SOLID" else plane_normal(build, piece, kind)
    if up == normal and options["GRAVITY"]:
        raise InputError(
            f"{options['UP']} is across the plane of this liquid; say with UP= which axis is up",
            group.place,
        )
    thickness = np.full(len(piece), options["THICKNESS"] or 1.0)
    surface = np.zeros(piece.nodes.shape, bool)
    data = FluidData(kind, normal, up, options["GRAVITY"], 1.0, thickness, surface)
    return group.block("fluid", piece, material, data)
