"""Ties between unlike meshes, and from nodes to edges and faces."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Name, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.pre.builder import Builder
from solvia_py.pre.mesh.selection import LINE_ENDS, NODE, SURFACE_CORNERS
from solvia_py.shared.zones import ZONES

_GAP = Real("GAP", "how far apart they may lie; 5% of an element side unless given", None, above=0)
_SLAVE_GROUP, _MASTER_GROUP = (
    Integer(f"{role}-GROUP", "take only this group's sides, where the corners take in others", None)
    for role in ("SLAVE", "MASTER")
)
_PAIRS = {
    variant: Layout(*(Integer(f"{role}{n + 1}") for role in "SM" for n in range(count)))
    for variant, count in (("LINES", 2), ("SURFACES", 4))
}
_ROWS = {
    key: Layout(NODE, *corners, flat=not corners, when=f"INPUT={key}")
    for key, corners in (("LINES", LINE_ENDS), ("SURFACE", SURFACE_CORNERS), ("ZONE", ()))
}
_INPUT = Choice("INPUT", list(_ROWS), "how each row names the master, after the node", "LINES")
_MESHES = "Stress crosses the joint undisturbed. Make the finer mesh the slave."


@PRE.command(
    "TIE LINES",
    f"Join the element edges on a slave line to those on a master line. {_MESHES}",
    _GAP,
    _SLAVE_GROUP,
    _MASTER_GROUP,
    rows=_PAIRS["LINES"],
    late=True,
    order=1,
)
@PRE.command(
    "TIE SURFACES",
    f"Join the element faces on a slave surface to those on a master surface. {_MESHES}",
    _GAP,
    _SLAVE_GROUP,
    _MASTER_GROUP,
    rows=_PAIRS["SURFACES"],
    late=True,
    order=1,
)
def tie_meshes(build: Builder, command: Command) -> None:
    from solvia_py.pre.ties import making

    making.tie_meshes(build, command, _PAIRS[command.variant])


@PRE.command(
    "TIE ZONES",
    f"Join two zones wherever they touch: solids by their faces, others by their edges. {_MESHES}",
    Name("SLAVE"),
    Name("MASTER"),
    _GAP,
    late=True,
    order=1,
)
def tie_zones(build: Builder, command: Command) -> None:
    from solvia_py.pre.ties import making

    making.tie_zones(build, command)


@PRE.command(
    "TIE NODES",
    "Make each node move with the nearest point of an edge or face, and turn with it on a shell.",
    _INPUT,
    *ZONES,
    Name("SLAVE", "tie all nodes of this zone; the rows then start with the master", None),
    _GAP,
    _MASTER_GROUP,
    rows=list(_ROWS.values()),
    late=True,
    order=1,
)
def tie_nodes(build: Builder, command: Command) -> None:
    from solvia_py.pre.ties import making

    making.tie_nodes(build, command, _ROWS[command["INPUT"]])


@PRE.command(
    "TIE SECTION",
    "Make a node move and turn with the mean of a whole edge or face, as where a beam goes on "
    "from a plane, a shell or a solid. It carries forces and moments, and stiffens nothing.",
    _INPUT,
    *ZONES,
    _MASTER_GROUP,
    rows=list(_ROWS.values()),
    late=True,
    order=1,
)
def tie_section(build: Builder, command: Command) -> None:
    from solvia_py.pre.ties import making

    making.tie_sections(build, command, _ROWS[command["INPUT"]])
