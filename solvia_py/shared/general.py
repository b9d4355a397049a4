"""HEADING and SYSTEM."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Real, Text
from solvia_py.deck.languages import in_both
from solvia_py.model.systems import COORDINATE_NAMES, System, are_parallel, axes_from
from solvia_py.shared.workspace import Workspace


def vector_fields(form: str, help: str, default: tuple[float, ...] = (0, 0, 0)) -> list[Real]:
    """Three parameters; `form` holds {} where the axis goes."""
    helps = (help, "", "")
    return [
        Real(form.format(axis), text, float(value))
        for axis, text, value in zip("XYZ", helps, default, strict=True)
    ]


def vector(command: Command, form: str) -> np.ndarray:
    return np.array([command[form.format(axis)] for axis in "XYZ"])


@in_both("HEADING", "The title of the model.", Text("TEXT", "in quotes"))
def heading(space: Workspace, command: Command) -> None:
    space.heading = command["TEXT"]


@in_both(
    "SYSTEM n",
    "Define a coordinate system and make it current for COORDINATES. Cylindrical: R THETA XL, "
    "where XL is the local X axis. Spherical: R THETA PHI, with PHI from the local Z axis.",
    Choice("TYPE", list(COORDINATE_NAMES), "", "CARTESIAN"),
    *vector_fields("{}", "X, Y, Z: the origin"),
    *vector_fields("A{}", "AX, AY, AZ: the local X axis", (1, 0, 0)),
    *vector_fields("B{}", "BX, BY, BZ: a vector on the side of local +Y", (0, 1, 0)),
)
def system(space: Workspace, command: Command) -> None:
    first, second = vector(command, "A{}"), vector(command, "B{}")
    if are_parallel(first, second):
        raise command.error("the vectors A and B must be neither zero nor parallel")
    space.systems[command["N"]] = System(
        command["TYPE"], vector(command, "{}"), axes_from(first, second)
    )
    space.current_system = command["N"]
