"""Lays out the panels of a Figure and encodes the page."""

import io
import warnings
from typing import Any

import matplotlib

from solvia_py.plot.figure import Chart, Figure, Panel, Scene
from solvia_py.plot.render.charts import draw_chart
from solvia_py.plot.render.keys import key_lines
from solvia_py.plot.render.paper import DPI, FAINT, INK, LINE_HEIGHT, Box, Paper, wrapped
from solvia_py.plot.render.scenes import draw_scene, scene_height

LANDSCAPE, PORTRAIT = (9.6, 6.8), (7.0, 9.6)
MARGIN, GAP = 0.22, 0.2
HEADING_SIZE = 11.0
_STYLE: Any = {
    "text.parse_math": False,  # a user's $ is a dollar sign
    "text.usetex": False,
    "text.hinting": "no_hinting",
    "text.color": INK,
    "font.family": "DejaVu Sans",
    "axes.edgecolor": FAINT,
    "axes.linewidth": 0.6,
    "agg.path.chunksize": 20000,
    "savefig.bbox": None,
    "svg.hashsalt": "fea",
}
# With no date in them, the same figure gives the same bytes.
_OPTIONS: dict[str, dict[str, Any]] = {
    "png": {"pil_kwargs": {"compress_level": 3}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}


def render(figure: Figure, format: str = "png") -> bytes:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        stream = io.BytesIO()
        paper = _laid_out(figure, DPI if format == "png" else 2 * DPI)
        paper.figure.savefig(stream, format=format, dpi=paper.image_dpi, **_OPTIONS[format])
    return stream.getvalue()


def _laid_out(figure: Figure, image_dpi: int) -> Paper:
    """The page is only as tall as its panels need."""
    width, height = PORTRAIT if figure.portrait else LANDSCAPE
    size = (9.0 if figure.columns * figure.rows == 1 else 8.0) * figure.text_scale
    inner = width - 2 * MARGIN
    head = len(wrapped(figure.heading, inner, 1.12 * HEADING_SIZE)) * HEADING_SIZE * LINE_HEIGHT
    head += 0.08 * bool(head)
    across = max((inner + GAP) / figure.columns - GAP, 2.8)
    down = max((height - 2 * MARGIN - head + GAP) / figure.rows - GAP, 1.65)
    starts = range(0, len(figure.panels), figure.columns)
    rows = [figure.panels[start : start + figure.columns] for start in starts]
    heights = [min(down, max(_height(panel, across, size) for panel in row)) for row in rows]
    paper = Paper(
        figure.columns * (across + GAP) - GAP + 2 * MARGIN,
        sum(heights) + GAP * (len(rows) - 1) + head + 2 * MARGIN,
        size,
        image_dpi,
    )
    page = Box(0, 0, paper.width, paper.height).inset(MARGIN, MARGIN, MARGIN, MARGIN)
    paper.caption(page, figure.heading, HEADING_SIZE, weight="bold")
    top = page.top - head
    for row, tall in zip(rows, heights, strict=True):
        # Neighbours keep the same room for their keys, so that they are drawn to one scale.
        lines = max(key_lines(p, across, size) if isinstance(p, Scene) else 0 for p in row)
        for column, panel in enumerate(row):
            box = Box(MARGIN + column * (across + GAP), top - tall, across, tall)
            box = paper.caption(box, panel.title, size + 1).inset(top=0.06)
            if isinstance(panel, Chart):
                draw_chart(paper, box, panel)
            else:
                draw_scene(paper, box, panel, lines)
        top -= tall + GAP
    return paper


def _height(panel: Panel, width: float, size: float) -> float:
    if isinstance(panel, Scene):
        return scene_height(panel, width, size)
    return max(0.55 * width, min(0.85 * width, 3.8))
