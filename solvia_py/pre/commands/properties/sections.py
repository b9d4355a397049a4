"""Beam sections."""

from collections.abc import Callable

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Field, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.elements.sections import SHAPES
from solvia_py.model.members import Section
from solvia_py.pre.builder import Builder

COMMON = (
    Real("SOFFSET", "of the centroid from the nodes, along s", 0.0),
    Real("TOFFSET", "likewise along t", 0.0),
    Real("SHEARFACTOR", "makes both shear areas this times the area", None, above=0),
)
_WIDTH, _DEPTH = Real("WTOP", "width, along s", above=0), Real("D", "depth, along t", above=0)
_DIAMETER = Real("D", "outer diameter", above=0)
_WALLS = (
    _WIDTH,
    _DEPTH,
    Real("T1", "thickness of the walls along s", above=0),
    Real("T2", "thickness of the walls along t", above=0),
)
_SAME_AS = {"WBOTTOM": "WTOP", "T3": "T1"}


def section(build: Builder, command: Command) -> None:
    shape = SHAPES[command.variant]
    sizes = [
        command[name] if command[name] is not None else command[_SAME_AS[name]]
        for name in shape.names
    ]
    dimensions = np.array([*sizes, command["SHEARFACTOR"] or 0.0])
    if fault := shape(dimensions).fault():
        raise command.error(f"this is no {command.variant} section: {fault}")
    if command.get("SHEARFACTOR") and ("SAREA" in command or "TAREA" in command):
        raise command.error("give SHEARFACTOR or the shear areas, not both", "SHEARFACTOR")
    points = np.zeros((0, 2))
    if command.has_rows and command.declaration.layouts:
        points = command.table().stack("S", "T")
    offset = np.array([command["SOFFSET"], command["TOFFSET"]])
    build.define(
        command, command["N"], Section(command["N"], command.variant, dimensions, offset, points)
    )


def _declare(shape: str, help: str, *fields: Field, **options: object) -> Callable[..., object]:
    return PRE.command(f"SECTION n {shape}", help, *fields, *COMMON, **options)(section)


_declare(
    "GENERAL",
    "A section given by its properties about the centroid. Rows give its stress points.",
    Real("RINERTIA", "the torsion constant J", above=0),
    Real("SINERTIA", "the integral of t squared, for bending about s", above=0),
    Real("TINERTIA", "the integral of s squared, for bending about t", above=0),
    Real("AREA", above=0),
    Real("SAREA", "the shear area along s; 0 for no shear deformation", 0.0, least=0),
    Real("TAREA", "likewise along t", 0.0, least=0),
    Real("STINERTIA", "the product of inertia: the integral of s t", 0.0),
    Real("SCENTRE", "s of the shear centre", 0.0),
    Real("TCENTRE", "t of the shear centre", 0.0),
    rows=Layout(Real("S"), Real("T")),
)
_declare("RECTANGULAR", "A solid rectangle.", _WIDTH, _DEPTH)
_declare("CIRCULARSOLID", "A round bar.", _DIAMETER, variant_aliases=["ROUND"])
_declare("PIPE", "A round tube.", _DIAMETER, Real("T", "wall thickness", above=0))
_declare("BOX", "A rectangular tube, by its outer size.", *_WALLS)
_declare(
    "I",
    "An I section, with its top flange at +t.",
    *_WALLS,
    Real("WBOTTOM", "width of the bottom flange, if not WTOP", None, above=0),
    Real("T3", "its thickness, if not T1", None, above=0),
)
_declare("T", "A T section, with its flange at +t.", *_WALLS)
_declare("U", "A channel that opens towards +t.", *_WALLS)
_declare("L", "An angle whose legs point towards +s and +t.", *_WALLS)
