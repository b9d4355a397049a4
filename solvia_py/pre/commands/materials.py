"""Isotropic material."""

from typing import Any

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Real
from solvia_py.deck.languages import PRE
from solvia_py.model.materials import Elastic, Material
from solvia_py.pre.builder import Builder

DENSITY = Real("DENSITY", "mass per volume", 0.0, least=0)
TREF = Real("TREF", "the temperature at which there is no thermal strain", 0.0)
DAMPING = (
    Real("VISCOUS-DAMPING", "the damping matrix is this times the stiffness", 0.0, least=0),
    Real("HYSTERETIC-DAMPING", "the loss factor, in harmonic response", 0.0, least=0),
)


def common_properties(command: Command) -> dict[str, Any]:
    """The fields of Material, from DENSITY, TREF and DAMPING."""
    return {
        "number": command["N"],
        "place": command.place,
        "density": command["DENSITY"],
        "reference_temperature": command["TREF"],
        "viscous_damping": command["VISCOUS-DAMPING"],
        "hysteretic_damping": command["HYSTERETIC-DAMPING"],
    }


def define_material(build: Builder, command: Command, material: Material) -> None:
    if material.number in build.materials and not build.is_reopened(command):
        raise command.error(f"MATERIAL {material.number} is defined twice")
    build.materials[material.number] = material


@PRE.command(
    "MATERIAL n ELASTIC",
    "An isotropic, linear elastic material.",
    Real("E", "Young's modulus", above=0),
    Real("NU", "Poisson's ratio", 0.0, above=-1, most=0.5),
    DENSITY,
    Real("ALPHA", "the coefficient of thermal expansion", 0.0),
    TREF,
    *DAMPING,
)
def elastic(build: Builder, command: Command) -> None:
    material = Elastic(
        **common_properties(command),
        modulus=command["E"],
        poisson=command["NU"],
        expansion=command["ALPHA"],
    )
    define_material(build, command, material)
