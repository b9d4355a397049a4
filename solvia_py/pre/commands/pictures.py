"""MESH and PLOT in a deck. They are checked at their line, and drawn once the model is whole."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.model.model import Model
from solvia_py.plot.figure import Chart, Curve, Scale
from solvia_py.pre.builder import Builder
from solvia_py.shared.mesh_plots import MESH_OPTIONS, options_of
from solvia_py.shared.plots import CURVE_STYLE, place_chart, publish

SUFFIX = "-pre"


@PRE.command("MESH", "Draw the model.", *MESH_OPTIONS, Real("TIME", "of the loads", None))
def mesh(build: Builder, command: Command) -> None:
    options_of(build, command)


@PRE.command("PLOT TIMEFUNCTION", "Draw a time function.", Integer("NUMBER"), *CURVE_STYLE)
def time_function(build: Builder, command: Command) -> None:
    number, put = command["NUMBER"], place_chart(build, command)

    def draw(model: Model) -> None:
        place = command.place_of("NUMBER")
        function = build.look_up(model.time_functions, number, "TIMEFUNCTION", place)
        curve = Curve(function.times, function.values)
        chart = Chart(f"Time function {number}", [curve], Scale("Time"), Scale("Factor"))
        if not build.report.status:
            publish(build, command, put(chart), SUFFIX)

    build.pending_pictures.append((command.place, draw))
