"""Contained liquids."""

from collections.abc import Iterator

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.model.fluids import Liquid
from solvia_py.model.mesh import Block
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.groups.continua import PlaneKit, SolidKit
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.commands.properties.materials import define_material
from solvia_py.pre.drafts.groups import (
    ELEMENT,
    MATERIAL,
    OWN_MATERIAL,
    Group,
    Kit,
    Piece,
    cell_rows,
)


@PRE.command(
    "MATERIAL n FLUID",
    "A liquid without viscosity, for FLUID groups.",
    Real("K", "the bulk modulus", above=0),
    Real("DENSITY", "mass per volume", above=0),
)
def liquid(build: Builder, command: Command) -> None:
    material = Liquid(command["N"], command.place, command["DENSITY"], 0.0, 0.0, 0.0, command["K"])
    define_material(build, command, material)


class FluidKit(Kit):
    keyword = "FLUID"
    enodes = cell_rows()
    edata = Layout(ELEMENT, OWN_MATERIAL)

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        from solvia_py.pre.fluids.blocks import fluid_block

        yield fluid_block(build, group, piece)


class PlaneFluidKit(FluidKit):
    cells = PlaneKit.cells


class SolidFluidKit(FluidKit):
    cells = SolidKit.cells


document_rows(FluidKit)


@PRE.command(
    "EGROUP n FLUID",
    "Start a group of liquid, with the cells of PLANE or SOLID. Its level top is a free surface. "
    "It slides along the elements whose nodes it shares, and its other sides are rigid walls.",
    Choice("TYPE", "PLANE AXISYMMETRIC SOLID", "AXISYMMETRIC lies in Y-Z, with Y as radius"),
    Real("GRAVITY", "g, which levels the surface but is no load; 0 for a full vessel", least=0),
    Choice("UP", "X Y Z", "the axis that points away from gravity", "Z"),
    MATERIAL,
    Real("THICKNESS", "of a PLANE group; 1 unless given", None, above=0),
)
def fluid_group(build: Builder, command: Command) -> None:
    if command["TYPE"] != "PLANE" and "THICKNESS" in command:
        raise command.error("only a PLANE group has a THICKNESS", "THICKNESS")
    if command["TYPE"] == "AXISYMMETRIC" and command["UP"] != "Z":
        raise command.error("an AXISYMMETRIC liquid has Z up", "UP")
    start_group(build, command, SolidFluidKit() if command["TYPE"] == "SOLID" else PlaneFluidKit())


def contain_liquids(build: Builder) -> None:
    if not build.report.status and any(block.family == "fluid" for block in build.blocks):
        from solvia_py.pre.fluids.containing import contain

        contain(build)
