"""What a picture shows, as plain data. A `role` says what a thing is; the renderer styles it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

OBLIQUE = np.array([1.0, -1.5, 0.9])  # an eye from which no two axes line up


class Scale(NamedTuple):
    """One axis of a chart; a limit of None follows the data."""

    label: str = ""
    low: float | None = None
    high: float | None = None
    log: bool = False


class Curve(NamedTuple):
    x: np.ndarray
    y: np.ndarray
    label: str = ""
    symbol: int = 0  # 0 for none
    line: bool = True


class Chart(NamedTuple):
    title: str
    curves: Sequence[Curve]
    x: Scale = Scale()
    y: Scale = Scale()
    grid: bool = True


class Surface(NamedTuple):
    """Opaque triangles, coloured by their values if they have any."""

    corners: np.ndarray  # (triangle, 3, 3)
    values: np.ndarray | None = None  # (triangle, 3)
    tint: int | None = None  # which plain colour; None is white
    back_tint: int | None = None  # if the side away from the normal has another


class Lines(NamedTuple):
    role: str
    points: np.ndarray  # (line, point, 3)
    values: np.ndarray | None = None  # (line, point)
    label: str = ""  # for the key


class Areas(NamedTuple):
    """Translucent polygons."""

    role: str
    points: np.ndarray  # (polygon, point, 3)


class Marks(NamedTuple):
    role: str
    points: np.ndarray  # (mark, 3)
    label: str = ""  # for the key
    variant: int = 0


class Labels(NamedTuple):
    """Texts in order of importance: one that would cover an earlier one is left out."""

    role: str
    points: np.ndarray  # (text, 3)
    texts: Sequence[str]
    away: np.ndarray | None = None  # (text, 3) the side of its point on which each stands


class Arrows(NamedTuple):
    role: str
    points: np.ndarray  # (arrow, 3)
    vectors: np.ndarray  # (arrow, 3) as drawn, in the model's length
    label: str = ""  # for the key
    heads: int = 1  # 2 for a moment
    anchor: float = 1.0  # where the point lies: 0 at the tail, 1 at the head
    variant: int = 0


class ColourBar(NamedTuple):
    label: str
    low: float
    high: float
    focus: tuple[float, float] = (-np.inf, np.inf)  # what lies beyond takes one colour each side


Layer = Surface | Lines | Areas | Marks | Labels | Arrows


class Scene(NamedTuple):
    title: str
    eye: np.ndarray  # (3,) from the model towards the viewer
    layers: Sequence[Layer]
    bar: ColourBar | None = None
    notes: Sequence[str] = ()
    hidden: bool = True  # surfaces hide what lies behind them
    triad: bool = True


Panel = Chart | Scene


@dataclass
class Figure:
    """One page. Its panels fill it row by row."""

    heading: str
    columns: int = 1
    rows: int = 1
    portrait: bool = False
    text_scale: float = 1.0
    panels: list[Panel] = field(default_factory=list)


def screen_axes(eye: np.ndarray) -> np.ndarray:
    """Rows: right, up, and towards the viewer. Z is up, or Y in a view along Z."""
    out = eye / np.abs(eye).max()
    out = out / np.linalg.norm(out)
    right = np.cross([0, 0, 1] if np.hypot(*out[:2]) > 1e-6 else [0, 1, 0], out)
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(out, right), out])
