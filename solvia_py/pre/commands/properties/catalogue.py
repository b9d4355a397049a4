"""The units of a deck, and the sections that come from a catalogue."""

from typing import TYPE_CHECKING

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Name
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import AlreadyReported, InputError
from solvia_py.model.members import Section
from solvia_py.model.systems import cos_sin
from solvia_py.model.units import METRES, NEWTONS, Units
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.properties.sections import COMMON

if TYPE_CHECKING:
    from solvia_py.design.catalogue import SteelShape


@PRE.command(
    "UNITS",
    "State the units of the deck's numbers, for AISC shapes and for design. Nothing that the deck "
    "gives is converted: stresses are in this force over this length squared.",
    Choice("FORCE", list(NEWTONS), synonyms={"LBF": "LB", "KIPS": "KIP"}),
    Choice("LENGTH", list(METRES), synonyms={"INCH": "IN"}),
)
def units(build: Builder, command: Command) -> None:
    stated = Units(command["FORCE"], command["LENGTH"])
    if str(earlier := build.settings.setdefault("units", stated)) != str(stated):
        raise command.error(f"the deck's units are already {earlier}")


@PRE.command(
    "SECTION n AISC",
    "A shape from the AISC tables, in the deck's UNITS. Its x axis is s, so that its depth lies "
    "along t. The flange of a tee or double angle is at +t, the toes of a channel at +s, and the "
    "long leg of an angle points to +t.",
    Name("NAME", "W18X97, C15X33.9, 'HSS12X8X3/16', '2L5X3X1/4X3/4LLBB'; quoted if it holds a /"),
    Flag("CENTRED", "put the shear centre at the centroid, so that loads there do not twist it"),
    *COMMON,
)
def aisc_section(build: Builder, command: Command) -> None:
    from solvia_py.design.catalogue import steel_shape

    if "units" not in build.settings:
        if build.is_excused("UNITS", None):
            raise AlreadyReported
        raise command.error("an AISC shape needs UNITS before it, such as UNITS KIP IN")
    try:
        shape = steel_shape(command["NAME"], build.settings["units"].inch)
    except InputError as error:
        unquoted = "; a name that holds a / goes in quotes" * command.has_rows
        raise command.error(error.text + unquoted, "NAME") from None
    centre = (0.0, 0.0) if command["CENTRED"] else (shape.xo, shape.yo)
    stiffness = (shape.A, shape.Ix, shape.Iy, shape.J, *_shear_areas(shape), shape.Ixy)
    dimensions = np.array([*stiffness, *centre, command["SHEARFACTOR"] or 0.0])
    offset = np.array([command["SOFFSET"], command["TOFFSET"]])
    section = Section(command["N"], "GENERAL", dimensions, offset, _outline(shape), shape.name)
    build.define(command, command["N"], section)


def _shear_areas(shape: "SteelShape") -> tuple[float, float]:
    """Along s and t, by the rules of the thin-walled sections."""
    if shape.kind == "ROUND":
        return shape.A / 2, shape.A / 2
    flanges, webs = {
        "I": (5 / 3, 1),
        "CHANNEL": (2, 1),
        "TEE": (1, 1),
        "BOX": (2, 2),
        "ANGLE": (5 / 6, 5 / 6),
        "DOUBLE-ANGLE": (5 / 3, 5 / 3),
    }[shape.kind]
    return flanges * shape.bf * shape.tf, webs * shape.d * shape.tw


def _outline(shape: "SteelShape") -> np.ndarray:
    """(point, 2) the extreme fibres, anticlockwise."""
    s, t = shape.bf / 2, shape.d / 2
    match shape.kind:
        case "ROUND":
            return t * np.column_stack(cos_sin(np.arange(16) * 22.5))
        case "ANGLE":
            return np.array([(shape.bf, 0), (0, shape.d), (0, 0)]) - (shape.x, shape.y)
        case "TEE" | "DOUBLE-ANGLE":
            s = s if shape.kind == "TEE" else shape.Iy / shape.Sy
            return np.array([(s, shape.y), (-s, shape.y), (0, shape.y - shape.d)])
    shift = s - shape.x if shape.kind == "CHANNEL" else 0.0
    return np.array([(s, t), (-s, t), (-s, -t), (s, -t)]) + np.array([shift, 0])
