"""The look of each role that a layer of a scene can have."""

from typing import Any

from solvia_py.plot.figure import Arrows, Marks
from solvia_py.plot.render.paper import COLOURS, FAINT, INK

RED, GREEN, BLUE, PURPLE = "#c62828", "#1b7f4b", "#1565c0", "#7b3fa0"
AXIS_COLOURS = (RED, GREEN, BLUE)
TINTS = ("#bcd4e8", "#ecd9b0", "#c3dfc0", "#dcc6e0", "#f0c4b8", "#c8cdd3")
AREAS = {"positive": "#4a90d0", "negative": "#e0684b"}

LINES: dict[str, dict[str, Any]] = {
    "original": {"color": "#8d99a6", "linewidth": 0.8, "zorder": 2},
    "dashed": {"color": "#8d99a6", "linewidth": 0.8, "zorder": 2, "linestyle": (0, (4, 3))},
    "edge": {"color": INK, "linewidth": 0.4, "alpha": 0.55, "zorder": 3},
    "outline": {"color": INK, "linewidth": 0.8, "zorder": 4},
    "diagram": {"color": FAINT, "linewidth": 0.7, "zorder": 4},
    "link": {"color": "#b7791f", "linewidth": 0.9, "zorder": 4},
    "member": {"color": INK, "linewidth": 1.7, "zorder": 5},
    "spring": {"color": PURPLE, "linewidth": 1.4, "zorder": 5},
    "spread": {"color": "#d9622b", "linewidth": 0.8, "zorder": 6},
    "path": {"color": RED, "linewidth": 2.2, "zorder": 6},
}
# The colours of arrows, and of the texts that go with anything.
INKS = {
    "load": RED,
    "spread": "#d9622b",
    "weight": FAINT,
    "reaction": GREEN,
    "moment": PURPLE,
    "field": INK,
    "tension": RED,
    "compression": BLUE,
    "path": RED,
    "element": "#8a4b08",
    "member": "#8a4b08",
    "node": "#0b4f8a",
}
_MARKS = {
    "node": ("o", 3.2, INK, INK),
    "mass": ("o", 7.5, "#9aa5b1", INK),
    "spring": ("D", 5.5, "white", PURPLE),
    "max": ("^", 7, "white", "black"),
    "min": ("v", 7, "white", "black"),
    "path": ("o", 5, RED, RED),
}


def arrow_colour(arrows: Arrows) -> str:
    return AXIS_COLOURS[arrows.variant] if arrows.role == "axis" else INKS[arrows.role]


def mark_style(marks: Marks, crowd: int = 0) -> dict[str, Any]:
    """They shrink as the `crowd` of them grows."""
    marker, size, face, edge = _MARKS.get(marks.role, _MARKS["node"])
    if marks.role == "support":
        face = edge = COLOURS[(marks.variant + 2) % len(COLOURS)]
        marker, size = "^sDov<>PX"[marks.variant % 9], 8.5
    return {
        "marker": marker,
        "markersize": size * max(0.35, min(1, (12 / max(crowd, 1)) ** 0.25)),
        "markerfacecolor": face,
        "markeredgecolor": edge,
        "markeredgewidth": 0.8,
        "linestyle": "none",
        "zorder": 4.5 if marks.role == "support" else 8,
    }
