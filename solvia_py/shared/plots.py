"""Pages and charts: SUBFRAME, AXIS, and the way of every panel to the album."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Flag, Integer, Item, Real, Text
from solvia_py.deck.languages import POST, PRE, in_both
from solvia_py.diagnostics import InputError, Report
from solvia_py.model.mesh import Block
from solvia_py.model.shells import Laminate
from solvia_py.output.table import Table
from solvia_py.plot.figure import Chart, Curve, Figure, Panel, Scale
from solvia_py.shared.shell_surface import ShellSurface
from solvia_py.shared.workspace import Workspace

USUAL_HEIGHT = 0.25  # of text, in cm
DRAWABLE: dict[str, Any] = {"least": -1e100, "most": 1e100}


class Subframe(Field):
    kind = "two digits or OLD"

    def convert(self, item: Item, report: Report) -> str:
        if not re.fullmatch("[1-9]{2}|O|OL|OLD", text := item.text.upper()):
            raise InputError(
                f"{self.name} takes two digits, for the columns and rows of plots on a page, "
                f"or OLD; not '{item.text}'",
                item.place,
            )
        return text if text.isdigit() else "OLD"


SUBFRAME = Subframe(
    "SUBFRAME", "start a page of so many columns and rows; OLD adds to the last chart", None
)
CURVE_STYLE: tuple[Field, ...] = (
    Integer("XAXIS", "an AXIS; its sign does not matter", None, least=None),
    Integer("YAXIS", "likewise", None, least=None),
    Integer("SYMBOL", "the marker; 0 is none", None, least=None),
    SUBFRAME,
    Integer("AXES", "1 linear, 2 logarithmic in x, 3 in y, 4 in both", None, most=4),
)
_PAGE: tuple[Field, ...] = (
    Choice("PLOTORIENTATION", "PORTRAIT LANDSCAPE", "of pages", None),
    Real("HEIGHT", f"of text in cm; {USUAL_HEIGHT} unless set", None, least=0.1, most=0.5),
    Choice("DIAGRAM", "GRID PLAIN", "charts have a grid unless PLAIN", None),
    Flag("NEWPAGE", "only SUBFRAME decides where a page ends", no_effect=True),
)


class Pages:
    """The layout is followed even when nothing is drawn, so that its errors are the same."""

    def __init__(self) -> None:
        self.settings: dict[str, Any] = {}
        self.axes: dict[int, Scale] = {}
        self.layout = "11"  # of the next page
        self.figure = Figure("")
        self.room = 0  # for panels on that figure
        self.last_chart: tuple[int, int] | None = None  # its AXIS numbers, if it is the last panel
        self.view: np.ndarray | None = None  # a VIEW= lasts to the end of its page

    def turn(self, layout: str) -> None:
        self.layout, self.room, self.last_chart = layout, 0, None


@PRE.extend("SET", *_PAGE)
@POST.extend("SET", *_PAGE)
def page_settings(space: Workspace, command: Command) -> None:
    space.topic(Pages).settings |= command.given(*(field.name for field in _PAGE))


@in_both(
    "SUBFRAME",
    "Start a page that holds several plots, row by row.",
    Subframe("LAYOUT", "columns and rows, as in 21 for two plots side by side"),
)
def subframe(space: Workspace, command: Command) -> None:
    if command["LAYOUT"] == "OLD":
        raise command.error("SUBFRAME=OLD goes on the command that draws the curve", "LAYOUT")
    space.topic(Pages).turn(command["LAYOUT"])


@in_both(
    "AXIS n",
    "The range and label of an axis, for XAXIS= and YAXIS= of a curve.",
    Real("VMIN", "the lower limit; it follows the curve unless given", None, **DRAWABLE),
    Real("VMAX", "the upper limit", None, **DRAWABLE),
    Text("LABELSTRING", "the label", ""),
)
def axis(space: Workspace, command: Command) -> None:
    if command.get("VMIN", -np.inf) >= command.get("VMAX", np.inf):
        raise command.error("VMAX must be above VMIN", "VMAX")
    space.topic(Pages).axes[command["N"]] = Scale(
        command["LABELSTRING"], command["VMIN"], command["VMAX"]
    )


def reserve(space: Workspace, command: Command) -> Figure:
    """Take the next place for a panel. Returns the page that it is on."""
    pages, layout = space.topic(Pages), command.get("SUBFRAME")
    if layout == "OLD":
        raise command.error("SUBFRAME=OLD adds a curve to the chart just before it", "SUBFRAME")
    if layout:
        pages.turn(layout)
    if not pages.room:
        columns, rows = map(int, pages.layout)
        portrait = pages.settings.get("PLOTORIENTATION") == "PORTRAIT"
        text_scale = pages.settings.get("HEIGHT", USUAL_HEIGHT) / USUAL_HEIGHT
        pages.figure = Figure(space.heading, columns, rows, portrait, text_scale)
        pages.layout, pages.room, pages.view = "11", columns * rows, None
    pages.room, pages.last_chart = pages.room - 1, None
    return pages.figure


def is_drawing(space: Workspace) -> bool:
    return bool(space.plots) and not space.report.status


def publish(space: Workspace, command: Command, figure: Figure, suffix: str = "") -> None:
    """The picture is named after the file that holds the command."""
    if space.plots and is_drawing(space):
        location = space.report.sources.locate(command.place)
        name = location.file if location and not location.file.startswith("<") else "fea"
        space.plots.put(figure, Path(name).stem + suffix)


def show(space: Workspace, command: Command, panel: Panel) -> None:
    """Put a panel where SUBFRAME= says."""
    figure = reserve(space, command)
    figure.panels.append(panel)
    publish(space, command, figure)


def place_chart(space: Workspace, command: Command) -> Callable[[Chart], Figure]:
    """Check the parameters of CURVE_STYLE now. The function returned puts a chart on its page."""
    pages, style = space.topic(Pages), command.given(*(field.name for field in CURVE_STYLE))
    numbers = abs(style.get("XAXIS", 0)), abs(style.get("YAXIS", 0))
    overlay = style.get("SUBFRAME") == "OLD" and pages.last_chart
    figure = pages.figure if overlay else reserve(space, command)
    pages.last_chart = pages.last_chart or numbers
    scales = []
    for name, number, first in zip(("XAXIS", "YAXIS"), numbers, pages.last_chart, strict=True):
        place = command.place_of(name)
        scales.append(space.look_up(pages.axes, number, "AXIS", place) if number else Scale())
        if number not in (0, first):
            raise InputError(f"SUBFRAME=OLD keeps the axes of its chart; leave out {name}=", place)
    logs = divmod(style.get("AXES", 1) - 1, 2)[::-1]
    grid = pages.settings.get("DIAGRAM") != "PLAIN"

    def put(chart: Chart) -> Figure:
        curves = [each._replace(symbol=style.get("SYMBOL", each.symbol)) for each in chart.curves]
        if overlay and isinstance(old := figure.panels.pop(), Chart):
            figure.panels.append(_overlaid(old, chart._replace(curves=curves)))
            return figure
        x, y = map(_merged, (chart.x, chart.y), scales, logs)
        figure.panels.append(Chart(chart.title, curves, x, y, grid))
        return figure

    return put


def _merged(own: Scale, typed: Scale, log: int) -> Scale:
    scale = own if typed == Scale() else typed._replace(label=typed.label or own.label)
    return scale._replace(log=bool(log) or own.log)


def _overlaid(old: Chart, new: Chart) -> Chart:
    """The key tells the curves apart by the titles that they would have had."""
    curves = [each._replace(label=each.label or old.title) for each in old.curves]
    for each in new.curves:
        curves.append(each._replace(label=", ".join(filter(None, (new.title, each.label)))))
    return old._replace(curves=curves)


def show_chart(space: Workspace, command: Command, chart: Chart) -> None:
    """Like `show`, for a command with the parameters of CURVE_STYLE."""
    publish(space, command, place_chart(space, command)(chart))


def shell_surface(space: Workspace, blocks: Iterable[Block]) -> str:
    """Words to follow the name of a stress at the nodes of these elements, if any are shells."""
    choice, shells = space.topic(ShellSurface), [b for b in blocks if b.family == "shell"]
    surface = {"MID": "middle"}.get(choice.plotted, choice.plotted.lower())
    if choice.layer and any(isinstance(block.material, Laminate) for block in shells):
        return f" ({surface} of layer {choice.layer})"
    return f" ({surface} surface)" * bool(shells)


def draw(
    session: Any,
    command: Command,
    x: str = "",
    y: str = "VALUE",
    by: str = "",
    x_label: str = "",
    y_label: str = "",
) -> None:
    """Chart the session's latest table: column `y` against `x`, a curve for each value of `by`."""
    table: Table = session.tables[-1]
    names = list(table.columns)
    x = x or next(name for name in ("DISTANCE", "FREQUENCY", "TIME", names[0]) if name in names)
    by = by or next((name for name in ("DAMPING", "TIME") if name in names and name != x), "")
    title, curves = table.title, [Curve(table[x], table[y])]
    if "GROUP" in names and re.fullmatch("MISES|[SE].+", command.get("KIND", "")):
        shells = [
            b for b in session.model.blocks if b.family == "shell" and b.group in table["GROUP"]
        ]
        title += shell_surface(session, [b for b in shells if b.data.results.startswith("N")])
    if by:
        unit = " %" * (by == "DAMPING")
        parts = {f"{by.lower()} {v:g}{unit}": table[by] == v for v in dict.fromkeys(table[by])}
        curves = [Curve(table[x][rows], table[y][rows], name) for name, rows in parts.items()]
        if len(curves) == 1:
            title, curves = f"{title}, {curves[0].label}", [curves[0]._replace(label="")]
    x_label = x_label or {"FREQUENCY": "Frequency (Hz)"}.get(x, x.capitalize())
    y_label = y_label or command.get("KIND") or y.capitalize()
    show_chart(session, command, Chart(title, curves, Scale(x_label), Scale(y_label)))
