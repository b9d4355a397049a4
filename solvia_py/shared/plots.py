"""Plot commands. They are read and checked, but nothing is drawn."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Flag, Integer, Name, Real, Text
from solvia_py.deck.languages import POST, PRE, in_both
from solvia_py.deck.layouts import Layout
from solvia_py.shared.workspace import Workspace

SUBFRAME = Name(
    "SUBFRAME", "columns and rows of plots on the page, as two digits; OLD overlays", None
)
APPEARANCE: tuple[Field, ...] = (
    Name("VIEW", "X, Y, Z, -X, -Y, -Z or the ID of a VIEW", None),
    Choice("NNUMBERS", "YES NO MYNODES", "node numbers", None, aliases=["NNNUMBERS"]),
    Choice("NSYMBOLS", "YES NO MYNODES", "node symbols", None),
    Choice("ENUMBERS", "YES NO GROUP", "element numbers", None),
    Choice("BCODE", "ALL NO", "supports", None),
    Name("VECTOR", "the quantity drawn as arrows", None),
    Choice("ORIGINAL", "YES NO DASHED", "the undeformed mesh", None, aliases=["ORGINAL"]),
    Flag("DEFORMED", "the deformed mesh", None),
    Choice("OUTLINE", "YES NO SHELL", "outlines only", None),
    Flag("HIDDEN", "remove hidden surfaces", None),
    Flag("SMOOTHNESS", "curved element edges", None),
    Choice("AXES", "YES NO LOCAL", "coordinate axes", None),
    Real("DMAX", "the drawn size of the largest displacement", None),
)
PAGE: tuple[Field, ...] = (
    Choice("PLOTORIENTATION", "PORTRAIT LANDSCAPE", "", None),
    Real("HEIGHT", "of text", None, above=0),
    Choice("DIAGRAM", "GRID PLAIN", "", None),
    Flag("NEWPAGE", "", None),
)
CURVE_STYLE: tuple[Field, ...] = (
    Integer("XAXIS", "an AXIS; negative to reuse one", None, least=None),
    Integer("YAXIS", "likewise", None, least=None),
    Integer("SYMBOL", "the marker", None, least=None),
    SUBFRAME,
)


class _Drawing:
    warned = False


def draw(space: Workspace, command: Command) -> None:
    command.given()
    if space.plots and not space.topic(_Drawing).warned:
        space.topic(_Drawing).warned = True
        space.report.warn("nothing was drawn: this version makes no pictures", command.place)


@PRE.extend("SET", *APPEARANCE, *PAGE)
@POST.extend("SET", *APPEARANCE, *PAGE)
@in_both("AXIS n", "An axis for curves.", Real("VMIN"), Real("VMAX"), Text("LABELSTRING", "", ""))
@in_both("SUBFRAME", "Divide the page.", Name("LAYOUT", "columns and rows, as two digits"))
@in_both(
    "COLOR", "Colouring.", Choice("MODE", "LINE", "", None), Choice("EFILL", "SHELL", "", None)
)
@in_both("VIEW", "A view direction.", Name("ID"), *(Real(f"{a}VIEW", "", 0.0) for a in "XYZ"))
@POST.command(
    "CONTOUR", "Contour options.", Choice("AVERAGING", "YES NO ZONE", aliases=["AVERAGE"])
)
def style(space: Workspace, command: Command) -> None:
    command.given()


@in_both(
    "MESH",
    "Draw the mesh.",
    Name("ZONENAME", "", "WHOLE"),
    *APPEARANCE,
    Name("CONTOUR", "the quantity drawn in colour", None),
    Choice("EAXES", "RST STRESS-RST ORTHOTROPIC NO", "element axes", None),
    Choice("NAXES", "SKEW NO", "node axes", None),
    Name("PLINES", "a result line", None),
    Real("TIME", "", None),
    SUBFRAME,
    late=True,
)
def mesh(space: Workspace, command: Command) -> None:
    space.zone(command["ZONENAME"], command.place_of("ZONENAME"))
    draw(space, command)


@POST.command("USERCURVE n", "A curve of your own.", rows=Layout(Real("X"), Real("Y")))
def user_curve(space: Workspace, command: Command) -> None:
    command.given()
    command.table()


PRE.command("PLOT TIMEFUNCTION", "Draw a time function.", Integer("NUMBER"), *CURVE_STYLE)(draw)
POST.command("PLOT USERCURVE", "Draw a USERCURVE.", Integer("NUMBER"), *CURVE_STYLE)(draw)
