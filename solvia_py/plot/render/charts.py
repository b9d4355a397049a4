"""Curves on two axes."""

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from solvia_py.plot.figure import Chart, Scale
from solvia_py.plot.render.paper import COLOURS, FAINT, SYMBOLS, Box, Paper, printable, wrapped
from solvia_py.plot.words import numbers

MOST_SYMBOLS = 60  # on one curve with a line


def draw_chart(paper: Paper, box: Box, chart: Chart) -> None:
    box = box.inset(left=5.6 * paper.line, bottom=2.6 * paper.line, right=0.15)
    axes = paper.axes(box)
    lines = []
    for index, curve in enumerate(chart.curves):
        symbol = curve.symbol or int(len(curve.x) <= 3 or not curve.line)
        lines += axes.plot(
            curve.x,
            curve.y,
            color=COLOURS[index % len(COLOURS)],
            linestyle=("-", "--", ":")[index // len(COLOURS) % 3] if curve.line else "none",
            linewidth=1.3 if len(curve.x) < 600 else 0.8,
            marker=SYMBOLS[(abs(symbol) - 1) % len(SYMBOLS)] if symbol else "",
            markersize=4,
            markerfacecolor="white" if curve.line else None,
            markevery=max(1, len(curve.x) // MOST_SYMBOLS) if curve.line else 1,
        )
    axes.margins(x=0.0 if all(curve.line for curve in chart.curves) else 0.05, y=0.06)
    for axis, scale, name, length in (
        (axes.xaxis, chart.x, "x", box.width),
        (axes.yaxis, chart.y, "y", box.height),
    ):
        values = np.concatenate([getattr(curve, name) for curve in chart.curves])
        # A logarithmic axis would hide these points.
        log = scale.log and bool((values > 0).any() and not (values < 0).any())
        log = log and all(limit is None or limit > 0 for limit in (scale.low, scale.high))
        axes.set(**{f"{name}scale": "log"} if log else {})
        if scale.low is not None or scale.high is not None:
            axes.set(**{f"{name}lim": _limits(scale, *axis.get_view_interval())})
        _graduate(axis, scale._replace(log=log), length, paper.size)
        if not log and name == "y" and np.prod(np.sign(axis.get_view_interval())) < 0:
            axes.axhline(0, color=FAINT, linewidth=0.6, zorder=1.8)
    axes.tick_params(which="both", labelsize=paper.size - 0.5, color=FAINT, width=0.6, length=2.5)
    if chart.grid:
        axes.grid(which="both", color="#dde2e7", linewidth=0.5)
    named = [(line, c.label) for line, c in zip(lines, chart.curves, strict=True) if c.label]
    if named and len(lines) > 1:
        legend = axes.legend(
            [line for line, _ in named],
            [""] * len(named),
            fontsize=paper.size - 0.5,
            edgecolor="#cbd2d9",
            ncols=1 + len(named) // 10,
        )
        # Set afterwards, as a legend drops labels that start with an underscore.
        for text, (_, label) in zip(legend.get_texts(), named, strict=True):
            text.set_text(printable(label))


def _limits(scale: Scale, least: float, most: float) -> tuple[float, float]:
    """A lone limit that lies beyond the curve must not turn the axis round."""
    low, high = (
        own if typed is None else typed for typed, own in ((scale.low, least), (scale.high, most))
    )
    if low < high:
        return low, high
    return (low, low + (abs(low) or 1)) if scale.high is None else (high - (abs(high) or 1), high)


def _graduate(axis: Axis, scale: Scale, length: float, size: float) -> None:
    axis.set_label_text("".join(wrapped(scale.label, length + 0.5, size, 1)), size=size)
    if scale.log:
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: numbers([value])[0]))
        axis.set_minor_formatter(NullFormatter())
        if high > 1e4 * low:
            axis.set_minor_locator(NullLocator())
        return
    room = 0.8 if axis.axis_name == "x" else 0.22  # type: ignore[attr-defined]
    locator = MaxNLocator(int(np.clip(length / room, 4, 8)), steps=[1, 2, 2.5, 5, 10])
    ticks = np.asarray(locator.tick_values(*axis.get_view_interval()))
    labels = dict(zip(ticks.tolist(), numbers(ticks), strict=True))
    axis.set_major_locator(locator)
    axis.set_major_formatter(FuncFormatter(lambda value, _: labels.get(value, f"{value:g}")))
