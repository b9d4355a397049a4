"""The members to be designed."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Flag, Integer, Name, Real
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.design.concrete.materials import BAR_SIZES
from solvia_py.post.design.schedule import CANTILEVER, FRAME, GROUP, MEMBER_ENDS, buckling_fields
from solvia_py.post.session import Session
from solvia_py.shared.general import vector_fields

_BUCKLING = (
    *buckling_fields("X", "buckling about x, which is s"),
    *buckling_fields("Y", "buckling about y, which is t"),
)
_STRENGTHS = (
    Real("FC", "the cylinder strength of the concrete", above=0),
    Real("FY", "the yield strength of the bars", above=0),
)
_OTHER_STEEL = (
    Real("FYT", "of stirrups and ties, if not FY", None, above=0),
    Flag("DISPLACED", "deduct the concrete that compressed bars displace", True),
)
_DEPTHS = (
    Real("DTOP", "from the top face to the centre of the top bars", above=0),
    Real("DBOTTOM", "likewise at the bottom", above=0),
)


@POST.command(
    "STEEL-MEMBERS",
    "Members to check to AISC 360-10 LRFD. Each is the beams on the straight line between two "
    "nodes, with one SECTION n AISC, and is taken to be braced at both.",
    Real("FY", "the yield strength", above=0),
    Real("FU", "the tensile strength, needed for tension", None, above=0),
    Real("NETAREA", "Ae / Ag at the connections, needed for tension", None, above=0, most=1),
    FRAME,
    Real(
        "LB",
        "between braces against lateral-torsional buckling; 0 if braced throughout. Unless it "
        "divides the member evenly, Cb is 1",
        None,
        least=0,
    ),
    Real("CB", "from each moment diagram unless given", None, least=1, most=5),
    *_BUCKLING,
    *buckling_fields("Z", "twisting"),
    CANTILEVER,
    Real("CONNECTORS", "their spacing along a double angle", None, above=0),
    Flag("SNUG", "those connectors are snug-tight bolts, not welds or pretensioned bolts"),
    Name("SELECT", "find the lightest shape that passes among W, W10, HSS6X6 or the like", None),
    GROUP,
    rows=Layout(
        *MEMBER_ENDS,
        repeated=[Real("BRACE", "distance from N1 to a brace, in place of LB", None, above=0)],
    ),
)
def steel_members(session: Session, command: Command) -> None:
    from solvia_py.post.design import steel

    steel.define(session, command)


@POST.command(
    "CONCRETE-BEAMS",
    "Beams of RECTANGULAR or T section, to reinforce for flexure and shear to ACI 318-02. "
    "The top is at +t.",
    *_STRENGTHS,
    *_DEPTHS,
    *_OTHER_STEEL,
    Choice("STIRRUP", BAR_SIZES, "its bar", "3"),
    Integer("LEGS", "of one stirrup", 2),
    Flag(
        "SHEARATD", "loads act on top and supports from below, so shear is taken at d from a face"
    ),
    Real("RHOMAX", "the most steel at one face, over the web's area", 0.04, above=0, most=0.08),
    FRAME,
    GROUP,
    rows=Layout(
        *MEMBER_ENDS,
        Real("FACE1", "from N1 to the face of its support", 0.0, least=0),
        Real("FACE2", "likewise from N2", 0.0, least=0),
    ),
)
def concrete_beams(session: Session, command: Command) -> None:
    from solvia_py.post.design import concrete

    concrete.define_beams(session, command)


@POST.command(
    "CONCRETE-COLUMNS",
    "Columns of RECTANGULAR or CIRCULARSOLID section, to ACI 318-02. Each gets the least steel "
    "that carries its axial load and both moments.",
    *_STRENGTHS,
    Real("COVER", "clear, to the ties", above=0),
    Choice("BAR", BAR_SIZES, "the bar, or the smallest to try"),
    Choice("LARGEST", BAR_SIZES, "the largest to try", None),
    *_OTHER_STEEL,
    Choice("TIE", BAR_SIZES, "the smallest that the code allows, unless given", None),
    Flag("SPIRAL", "a spiral in place of ties"),
    Flag("EQUALFACES", "as many bars on each face of a rectangle"),
    Integer("NX", "check this many bars on each face along x, corners included", None, least=2),
    Integer("NY", "and this many on each face along y", None, least=2),
    Integer("NBARS", "check this many bars in a round column", None, least=4),
    Real("RHOMAX", "the most steel, over the gross area", 0.08, least=0.01, most=0.08),
    FRAME,
    *_BUCKLING,
    CANTILEVER,
    GROUP,
    rows=Layout(*MEMBER_ENDS),
)
def concrete_columns(session: Session, command: Command) -> None:
    from solvia_py.post.design import concrete

    concrete.define_columns(session, command)


@POST.command(
    "CONCRETE-SLAB n",
    "The plates and shells of a zone as member n: a flat slab to reinforce to ACI 318-02 for its "
    "Wood-Armer moments. Its top faces +Z; that of a slab parallel to Z faces +Y, or else +X.",
    Name("ZONENAME", "leave out the elements over a column", "WHOLE"),
    *_STRENGTHS,
    *_DEPTHS,
    Real("DTOPY", "of the y bars, if not DTOP", None, above=0),
    Real("DBOTTOMY", "of the y bars, if not DBOTTOM", None, above=0),
    *vector_fields("A{}", "AX, AY, AZ: the x bars follow its projection; along X unless given"),
    Flag("MINIMUM", "at least the steel of 10.5.4 wherever a face is in tension", True),
    Flag("AVERAGING", "of moments at nodes; it hides the jump at a wall or a beam"),
    Flag("PUNCHING", "a column or load may punch it, so that shear is NOT CHECKED", True),
)
def concrete_slab(session: Session, command: Command) -> None:
    from solvia_py.post.design import slabs

    slabs.define(session, command)
