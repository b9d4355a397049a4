"""MESH and PLOT in a deck. They are checked at their line, and drawn once the model is whole."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.words import Words
from solvia_py.diagnostics import listing
from solvia_py.model.model import Model
from solvia_py.plot.figure import Chart, Curve, Scale
from solvia_py.pre.builder import Builder
from solvia_py.shared.mesh_plots import MESH_OPTIONS, options_of
from solvia_py.shared.plots import CURVE_STYLE, is_drawing, place_chart, publish, reserve

SUFFIX = "-pre"
_VECTORS = Words(["LOAD", "MOMENT", "EFORCE", "NO"], {"LOADS": "LOAD"})


@PRE.command("MESH", "Draw the model.", *MESH_OPTIONS, Real("TIME", "of the loads", None))
def mesh(build: Builder, command: Command) -> None:
    figure, options = reserve(build, command), options_of(build, command)
    vector = _VECTORS.resolve(
        options.get("VECTOR", "NO"), "a VECTOR of a deck", command.place_of("VECTOR"), build.report
    )
    if "TIME" in command and vector == "NO":
        raise command.error("TIME chooses the loads to draw; add VECTOR=LOAD", "TIME")
    name, heading = command["ZONENAME"], build.heading

    def draw(model: Model) -> None:
        zone = build.zone(name, command.place_of("ZONENAME"))
        time, when = _time_of_loads(model, command)
        if not is_drawing(build):
            return
        from solvia_py.plot.loads import Schedule, add_loads
        from solvia_py.plot.sketch import Sketch

        sketch, titles = (
            Sketch(model, zone, options),
            ["Model"] + [f"zone {name}"] * (name != "WHOLE"),
        )
        if vector != "NO":
            schedule = Schedule(model)
            add_loads(sketch, schedule.acting(schedule.factors(time)), vector)
            titles = ["Loads", *titles[1:], *filter(None, [when])]
        figure.heading = heading or model.heading
        figure.panels.append(sketch.scene(", ".join(titles)))
        publish(build, command, figure, SUFFIX)

    build.pending_pictures.append((command.place, draw))


def _time_of_loads(model: Model, command: Command) -> tuple[float, str]:
    """Unless TIME is given: the first load case, or the peak of the first time function."""
    if cases := sorted({load.case for load in model.loads if load.case}):
        if (case := command.get("TIME", cases[0])) not in cases:
            raise command.error(
                f"there is no load case {case:g}; use {listing(cases, last='or')}", "TIME"
            )
        return case, f"load case {case:g}"
    functions = [model.time_functions[load.function] for load in model.loads if load.function]
    if not functions:
        return 0.0, ""
    start, end = max(f.times[0] for f in functions), min(f.times[-1] for f in functions)
    peak = functions[0].times[np.abs(functions[0].values).argmax()]
    if (
        not start <= (time := command.get("TIME", min(max(peak, start), end))) <= end
        and "TIME" in command
    ):
        raise command.error(f"the time functions run from {start:g} to {end:g}", "TIME")
    return time, f"time {time:g}" * any(np.ptp(f.values) > 0 for f in functions)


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
