"""Isotropic, orthotropic, general and temperature-dependent materials."""

from itertools import permutations
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, report_each
from solvia_py.diagnostics import AlreadyReported
from solvia_py.model.materials import Anisotropic, Elastic, Material, ThermoElastic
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


_PAIRS = ("AB", "AC", "BC")
_EXPANSIONS = tuple(
    Real(f"ALPHA{axis}", f"thermal expansion along {axis.lower()}", 0.0) for axis in "ABC"
)


def _expansions(command: Command) -> np.ndarray:
    return np.array([*(command[each.name] for each in _EXPANSIONS), 0, 0, 0])


def _is_definite(matrix: np.ndarray) -> bool:
    """With room for the zero eigenvalue of a material that is just incompressible."""
    scale = np.sqrt(np.abs(matrix.diagonal()))
    return bool(scale.all() and np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] > -1e-12)


@PRE.command(
    "MATERIAL n ORTHOTROPIC",
    "A material with three planes of symmetry, normal to its axes a, b, c. Constants that the "
    "elements do not need may be left out.",
    *(Real(f"E{axis}", f"Young's modulus along {axis.lower()}", None, above=0) for axis in "ABC"),
    *(
        Real(
            f"NU{i}{j}", f"-strain {i.lower()} / strain {j.lower()} under stress {j.lower()}", None
        )
        for pair in _PAIRS
        for i, j in permutations(pair)
    ),
    *(Real(f"G{pair}", "shear modulus", None, above=0) for pair in _PAIRS),
    DENSITY,
    *_EXPANSIONS,
    TREF,
    *DAMPING,
)
def orthotropic(build: Builder, command: Command) -> None:
    moduli = [command.get(name, np.nan) for name in ("EA", "EB", "EC", "GAB", "GAC", "GBC")]
    compliance = np.diag(1 / np.array(moduli))
    for pair in _PAIRS:
        ratios = command.given(f"NU{pair}", f"NU{pair[::-1]}")
        if len(ratios) > 1:
            text = f"give NU{pair} or NU{pair[::-1]}: with the moduli, one fixes the other"
            raise command.error(text, f"NU{pair}")
        i, j = both = ["ABC".index(axis) for axis in pair]
        compliance[i, j] = compliance[j, i] = next(
            (-value / moduli["ABC".index(name[-1])] for name, value in ratios.items()), np.nan
        )
        for part in (compliance[np.ix_(both, both)], compliance[:3, :3]):
            if (
                np.isfinite(part).all()
                and (pair == "BC" or len(part) == 2)
                and not _is_definite(part)
            ):
                raise command.error(
                    "these Poisson's ratios would let the material give out energy; note that NUAB "
                    "is -strain a / strain b under stress b, so the major ratio of a ply is NUBA"
                )
    material = Anisotropic(
        **common_properties(command), compliance=compliance, expansions=_expansions(command)
    )
    define_material(build, command, material)


@PRE.command(
    "MATERIAL n ANISOTROPIC",
    "A material given by its symmetric matrix, stress = D strain, in the order aa bb cc ab ac bc "
    "with shear strains as angles. The rows hold all 36 terms, or the 21 of the upper triangle.",
    DENSITY,
    *_EXPANSIONS,
    TREF,
    *DAMPING,
    rows=Layout(Real("D"), flat=True),
)
def anisotropic(build: Builder, command: Command) -> None:
    terms, matrix = command.table()["D"], np.zeros((6, 6))
    if len(terms) == 21:
        matrix[np.triu_indices(6)] = terms
        matrix += np.triu(matrix, 1).T
    elif len(terms) == 36:
        matrix = terms.reshape(6, 6)
    else:
        raise command.error(f"the matrix needs 21 or 36 terms, not {len(terms)}")
    for i, j in np.argwhere(np.abs(matrix - matrix.T) > 1e-9 * np.abs(matrix).max())[:1] + 1:
        raise command.error(f"the matrix must be symmetric, but D{i}{j} differs from D{j}{i}")
    values = np.linalg.eigvalsh(matrix)
    if values[0] <= 1e-14 * values[-1]:
        raise command.error("the matrix must be positive definite: every strain takes work")
    material = Anisotropic(
        **common_properties(command),
        compliance=np.linalg.inv(matrix),
        expansions=_expansions(command),
    )
    define_material(build, command, material)


@PRE.command(
    "MATERIAL n THERMO-ELASTIC",
    "An isotropic material whose constants are linear between tabulated temperatures, for PLANE "
    "and SOLID elements. All load cases must give it the same temperatures.",
    DENSITY,
    TREF,
    *DAMPING,
    rows=Layout(
        Real("TEMPERATURE"),
        Real("E", above=0),
        Real("NU", "", 0.0, above=-1, below=0.5),
        Real("ALPHA", "the thermal strain divided by the rise above TREF", 0.0),
    ),
)
def thermo_elastic(build: Builder, command: Command) -> None:
    table = command.table()
    backwards = np.diff(table["TEMPERATURE"], prepend=-np.inf) <= 0
    if report_each(build.report, backwards, table.places, "the temperatures must increase"):
        raise AlreadyReported
    material = ThermoElastic(
        **common_properties(command),
        temperatures=table["TEMPERATURE"],
        moduli=table["E"],
        poissons=table["NU"],
        secant_expansions=table["ALPHA"],
    )
    define_material(build, command, material)
