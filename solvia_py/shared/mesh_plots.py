"""What MESH has in common in a deck and in a script: its appearance, and VIEW."""

from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Flag, Name, Real
from solvia_py.deck.languages import POST, PRE, in_both
from solvia_py.plot.figure import OBLIQUE
from solvia_py.shared.plots import SUBFRAME, Pages
from solvia_py.shared.shell_surface import ShellSurface
from solvia_py.shared.workspace import Workspace

APPEARANCE: tuple[Field, ...] = (
    Name("VIEW", "from X, Y, Z, -X, -Y, -Z, I (oblique) or the ID of a VIEW", None),
    Choice("NNUMBERS", "YES NO MYNODES", "node numbers", None, aliases=["NNNUMBERS"]),
    Choice("NSYMBOLS", "YES NO MYNODES", "node symbols; MYNODES are those of COORDINATES", None),
    Choice("ENUMBERS", "YES NO GROUP", "element numbers; GROUP writes group-element", None),
    Choice("BCODE", "ALL NO", "supports", None),
    Name("VECTOR", "the quantity drawn as arrows, such as LOAD; NO for none", None),
    Choice("OUTLINE", "YES NO SHELL", "outlines only; SHELL is the same as YES", None),
    Flag("HIDDEN", "remove hidden lines; YES unless set", None),
    Flag("SMOOTHNESS", "curved elements are always drawn curved", no_effect=True),
    Choice("AXES", "YES NO LOCAL", "the global axes; LOCAL adds those of each SYSTEM", None),
)
DEFORMATION: tuple[Field, ...] = (
    Choice("ORIGINAL", "YES NO DASHED", "add the undeformed mesh", None, aliases=["ORGINAL"]),
    Flag("DEFORMED", "YES unless set, but NO under a diagram or for an envelope", None),
    Real(
        "DMAX",
        "the largest displacement, in cm on a model drawn 15 cm long; 0.75 unless set",
        None,
        above=0,
        most=100,
    ),
)
MESH_OPTIONS: tuple[Field, ...] = (
    Name("ZONENAME", "the zone to draw", "WHOLE"),
    *APPEARANCE,
    Choice("EAXES", "RST STRESS-RST ORTHOTROPIC NO", "element or material axes", None),
    Choice("NAXES", "SKEW NO", "the axes of skew nodes", None),
    SUBFRAME,
)


class Looks:
    def __init__(self) -> None:
        self.settings: dict[str, Any] = {}
        self.views = {"I": OBLIQUE}
        for name, direction in zip("XYZ", np.eye(3), strict=True):
            self.views |= {name: direction, f"-{name}": -direction}

    def eye(self, space: Workspace, command: Command) -> np.ndarray:
        return space.look_up(self.views, command["VIEW"], "VIEW", command.place_of("VIEW"))


@PRE.extend("SET", *APPEARANCE)
@POST.extend("SET", *APPEARANCE, *DEFORMATION)
def appearance(space: Workspace, command: Command) -> None:
    looks = space.topic(Looks)
    given = command.given(*(field.name for field in (*APPEARANCE, *DEFORMATION)))
    if "VIEW" in given:
        given["VIEW"], space.topic(Pages).view = looks.eye(space, command), None
    looks.settings |= given


@in_both(
    "VIEW",
    "Name a direction from which to look at the model. Z is drawn upwards.",
    Name("ID", "a name or a number"),
    *(Real(f"{axis}VIEW", "from the model towards the eye", 0.0) for axis in "XYZ"),
)
def view(space: Workspace, command: Command) -> None:
    name, eye = command["ID"], np.array([command[f"{axis}VIEW"] for axis in "XYZ"])
    if not eye.any():
        space.excused.add(("VIEW", name))
        raise command.error("a VIEW needs a direction: give XVIEW, YVIEW or ZVIEW")
    space.topic(Looks).views[name] = eye


@in_both(
    "COLOR",
    "How surfaces without a contour are filled. Unless set, each group has a shaded colour.",
    Choice("MODE", "LINE", "white, as a line drawing", None),
    Choice("EFILL", "SHELL GROUP", "SHELL tells the top of a shell from its bottom", None),
)
def colour(space: Workspace, command: Command) -> None:
    if len(given := command.given()) != 1:
        raise command.error("COLOR takes either LINE or EFILL=")
    (space.topic(Looks).settings["FILL"],) = given.values()


def options_of(space: Workspace, command: Command) -> dict[str, Any]:
    """The parameters of a MESH over those of SET. VIEW is a direction, if there is one."""
    looks, pages = space.topic(Looks), space.topic(Pages)
    options = looks.settings | command.given() | {"LAYER": space.topic(ShellSurface).layer or 1}
    if "VIEW" in command:
        pages.view = looks.eye(space, command)
    return options if pages.view is None else options | {"VIEW": pages.view}
