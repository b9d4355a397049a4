"""MESH, CONTOUR and USERCURVE in a script."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Name, Real, Text
from solvia_py.deck.languages import POST
from solvia_py.deck.layouts import Layout
from solvia_py.plot.figure import Chart, Curve
from solvia_py.post.session import RESPONSETYPE, Session
from solvia_py.shared.mesh_plots import DEFORMATION, MESH_OPTIONS, Looks, options_of
from solvia_py.shared.plots import CURVE_STYLE, DRAWABLE, is_drawing, publish, reserve, show_chart


@POST.command(
    "MESH",
    "Draw the deformed model with its results.",
    *MESH_OPTIONS,
    *DEFORMATION,
    Name(
        "CONTOUR", "DISPLACEMENTS, DX, a column of NLIST or ELIST, SDEVIATION or UTILISATION", None
    ),
    Real("VMIN", "values of the contour below this share one colour", None),
    Real("VMAX", "values above this share one colour", None),
    Name("PLINES", "show where an NPLINE or EPLINE runs", None),
    Real("TIME", "a time, case, mode or combination; the last unless SET", None),
    RESPONSETYPE,
)
def mesh(session: Session, command: Command) -> None:
    from solvia_py.post.pictures.mesh import sketch_of

    figure = reserve(session, command)
    sketch, title = sketch_of(session, command, options_of(session, command))
    if is_drawing(session):
        figure.panels.append(sketch.scene(title))
        publish(session, command, figure)


@POST.command(
    "CONTOUR",
    "How contours of element results are drawn.",
    Choice(
        "AVERAGING",
        "YES NO ZONE",
        "at each node: over all elements, not at all (unless set), or over those drawn",
        aliases=["AVERAGE"],
    ),
)
def contour(session: Session, command: Command) -> None:
    session.topic(Looks).settings["AVERAGING"] = command["AVERAGING"]


class UserCurves(dict[int, Chart]):
    pass


@POST.command(
    "USERCURVE n",
    "A curve of your own, to compare results with.",
    Text("LABEL", "its name in a chart", ""),
    rows=Layout(Real("X", **DRAWABLE), Real("Y", **DRAWABLE)),
)
def user_curve(session: Session, command: Command) -> None:
    table, number = command.table(), command["N"]
    title = command["LABEL"] or f"User curve {number}"
    session.topic(UserCurves)[number] = Chart(title, [Curve(table["X"], table["Y"])])


@POST.command("PLOT USERCURVE", "Draw a USERCURVE.", Integer("NUMBER"), *CURVE_STYLE)
def plot_user_curve(session: Session, command: Command) -> None:
    curves, place = session.topic(UserCurves), command.place_of("NUMBER")
    show_chart(session, command, session.look_up(curves, command["NUMBER"], "USERCURVE", place))
