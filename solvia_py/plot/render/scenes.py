"""A model in parallel projection: surfaces as an image, and everything else as vectors on it."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox, TransformedBbox

from solvia_py.plot.figure import (
    Areas,
    Arrows,
    Labels,
    Lines,
    Marks,
    Scene,
    Surface,
    screen_axes,
)
from solvia_py.plot.raster import DepthBuffer
from solvia_py.plot.render import keys, styles
from solvia_py.plot.render.lettering import Lettering
from solvia_py.plot.render.paper import INK, LINE_HEIGHT, Box, Paper

BAR_WIDTH, TRIAD_WIDTH, PADDING = 1.05, 0.3, 0.22
LIGHT = np.array([-0.35, 0.5, 0.8])  # in the axes of the screen
FEW_LINES = {"edge": 25, "member": 7}  # their total length, in widths of the picture
_BOX = np.array([[-0.05, -0.05], [0.05, 0.05]])  # the diagonal of a mark


def _bounds(scene: Scene) -> tuple[np.ndarray, np.ndarray]:
    """The least and the greatest coordinates of all that is drawn, in the axes of the screen."""
    clouds = []
    for layer in scene.layers:
        points = (layer.corners if isinstance(layer, Surface) else layer.points).reshape(-1, 3)
        clouds.append(points)
        if isinstance(layer, Arrows):
            clouds += [points + (end - layer.anchor) * layer.vectors for end in (0, 1)]
    projected = screen_axes(scene.eye) @ np.concatenate(clouds).T
    if not projected.size:
        return np.zeros(3), np.zeros(3)
    return projected.min(axis=1), projected.max(axis=1)


def _margins(scene: Scene) -> tuple[float, float]:
    return PADDING + TRIAD_WIDTH * scene.triad, PADDING + BAR_WIDTH * bool(scene.bar)


def scene_height(scene: Scene, width: float, size: float) -> float:
    """What the scene needs to fill this width."""
    low, high = _bounds(scene)
    across, up, _ = high - low
    drawing = (width - sum(_margins(scene))) * up / max(across, 1e-3 * up, 1e-300)
    lines = keys.key_lines(scene, width, size)
    return max(drawing + 2 * PADDING, 2.2 if scene.bar else 1.0) + (lines + 2) * size * LINE_HEIGHT


def draw_scene(paper: Paper, box: Box, scene: Scene, key_lines: int) -> None:
    box = keys.draw_key(paper, box, scene, key_lines)
    bands = None
    if scene.bar:
        bands = keys.Bands.of(scene.bar, int(np.clip(box.height / paper.line - 2, 4, 12)))
        keys.draw_bar(paper, box.inset(left=box.width - BAR_WIDTH), scene.bar.label, bands)
    if scene.triad:
        keys.draw_triad(paper, box, screen_axes(scene.eye))
    left, right = _margins(scene)
    _Stage(paper, box.inset(left, PADDING, right, PADDING), scene, bands).draw()


class _Stage:
    """Coordinates are pixels of the depth buffer, until `inches` puts them on the paper."""

    def __init__(self, paper: Paper, box: Box, scene: Scene, bands: keys.Bands | None) -> None:
        self.paper, self.scene, self.bands = paper, scene, bands
        self.axes, dpi = screen_axes(scene.eye), paper.image_dpi
        self.low, high = _bounds(scene)
        room, extent = np.array([box.width, box.height]), (high - self.low)[:2]
        self.scale = dpi / ((extent / room).max() or np.ptp([*self.low, *high]) or 1)
        self.shape = np.ceil(extent * self.scale).astype(int) + 2
        self.origin = np.round((np.array(box[:2]) + room / 2) * dpi - self.shape / 2)
        self.buffer: DepthBuffer | None = None
        self.lettering = Lettering(
            paper, halo=any(isinstance(each, Surface) for each in scene.layers) and bool(bands)
        )

    def project(self, points: np.ndarray) -> np.ndarray:
        return (points @ self.axes.T - self.low) * self.scale + 1

    def inches(self, pixels: np.ndarray) -> np.ndarray:
        return (pixels[..., :2] + self.origin) / self.paper.image_dpi

    def sees(self, pixels: np.ndarray) -> np.ndarray:
        if self.buffer is None:
            return np.ones(len(pixels), bool)
        return self.buffer.sees(pixels, 0.01 * self.shape.max())

    def draw(self) -> None:
        layers = self.scene.layers
        if surfaces := [each for each in layers if isinstance(each, Surface)]:
            self.paint(surfaces)
        supports = sum(
            len(m.points) for m in layers if isinstance(m, Marks) and m.role == "support"
        )
        for layer in sorted(layers, key=lambda each: isinstance(each, Labels)):
            if isinstance(layer, Surface) or not len(layer.points):
                continue
            pixels = self.project(layer.points)
            if isinstance(layer, Lines):
                self.lines(layer, pixels)
            elif isinstance(layer, Areas):
                polygons: Any = self.inches(pixels)
                style: Any = {"facecolors": styles.AREAS[layer.role], "alpha": 0.4, "zorder": 2}
                self.paper.add(PolyCollection(polygons, lw=0, antialiased=False, **style))
            elif isinstance(layer, Marks):
                self.marks(layer, pixels, supports if layer.role == "support" else len(pixels))
            elif isinstance(layer, Arrows):
                self.arrows(layer, pixels)
            else:
                self.labels(layer, pixels)

    def paint(self, surfaces: list[Surface]) -> None:
        corners = self.project(np.concatenate([each.corners for each in surfaces]))
        width, height = self.shape
        buffer = DepthBuffer(corners, width, height)
        self.buffer = buffer if self.scene.hidden else None
        if not len(buffer.pixels):
            return
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        light = (normals * np.sign(normals[:, 2:]) @ LIGHT).clip(min=0)
        light /= max(light[buffer.triangles].max(), 1e-9)
        counts = [len(each.corners) for each in surfaces]
        sides = [(s.tint, s.tint if s.back_tint is None else s.back_tint) for s in surfaces]
        tints = np.array([[-1 if t is None else t for t in s] for s in sides]).repeat(counts, 0)
        tint = np.where(normals[:, 2] > 0, tints[:, 0], tints[:, 1])
        palette = np.array([to_rgb(each) for each in (*styles.TINTS, "white")])
        plain = palette[np.where(tint < 0, -1, tint % len(styles.TINTS))]
        # Contours are shaded only a little, so that they still match their bar.
        shade = 1 - np.where(tint < 0, 0.16, 0.4) * (1 - light.round(6))
        colours = (255 * plain * shade[:, None]).round().astype(np.uint8)[buffer.triangles]
        if self.bands:
            values = [
                np.zeros((len(s.corners), 3)) if s.values is None else s.values for s in surfaces
            ]
            banded = np.repeat([s.values is not None for s in surfaces], counts)[buffer.triangles]
            field = buffer.interpolate(np.concatenate(values))
            index = self.bands.band_of(field[banded := banded & ~np.isnan(field)])
            colours[banded] = (
                255 * self.bands.colours[index] * shade[buffer.triangles[banded], None]
            )
        image = np.zeros((height * width, 4), np.uint8)
        image[buffer.pixels, :3], image[buffer.pixels, 3] = colours, 255
        frame = Bbox(self.inches(np.array([[0, 0], self.shape])))
        artist = BboxImage(
            TransformedBbox(frame, self.paper.inches), interpolation="nearest", origin="lower"
        )
        artist.set_data(image.reshape(height, width, 4))
        self.paper.figure.add_artist(artist)

    def stroke(self, lines: np.ndarray, **style: Any) -> None:
        """(line, point, 2) in inches, as one path with gaps, which is far quicker than many."""
        path = np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        # Lines that meet are joined, or their overlapping ends would look like beads.
        kept = np.ones(path.shape[:2], bool)
        kept[:-1, -2:] = (np.abs(lines[:-1, -1] - lines[1:, 0]).max(axis=1) > 1e-6)[:, None]
        path = path[kept]
        if style["linewidth"] > 0.5:
            self.lettering.avoid(_segments(lines))
        self.paper.add(Line2D(*path.T, solid_capstyle="round", snap=False, **style))

    def lines(self, layer: Lines, pixels: np.ndarray) -> None:
        style = dict(styles.LINES[layer.role])
        if layer.role in ("edge", "member"):
            # Thinner where they are short and many, or the picture would be all lines.
            length = np.linalg.norm(np.diff(pixels[..., :2], axis=1), axis=2).sum()
            crowd = length / self.shape.max()
            style["linewidth"] *= np.clip((FEW_LINES[layer.role] / (crowd + 1)) ** 0.5, 0.35, 1)
        if layer.values is not None and self.bands:
            self.coloured(pixels, layer.values, self.bands, style["linewidth"])
            return
        if self.buffer is not None and layer.role != "path":
            slack = 0.3 if layer.role in ("edge", "outline") else 0.004 * self.shape.max()
            pixels = self.buffer.visible_parts(_segments(pixels), slack)
        self.stroke(self.inches(pixels), **style)

    def coloured(
        self, pixels: np.ndarray, values: np.ndarray, bands: keys.Bands, width: float
    ) -> None:
        pieces = _segments(np.dstack([pixels, values]))
        shares = np.linspace(0, 1, 2 + min(15, 5000 // len(pieces)))[:, None]
        pieces = _segments(pieces[:, :1] + shares * np.diff(pieces, axis=1))
        pieces = pieces[self.sees(pieces.mean(axis=1))]
        colours = bands.colours[bands.band_of(pieces[..., 3].mean(axis=1))]
        colours[np.isnan(pieces[:, 0, 3])] = 1  # white where there is no value
        lines: Any = self.inches(pieces)
        self.stroke(lines, color=INK, linewidth=2.4 * width + 0.9, zorder=5)
        style: Any = {"linewidths": 2.4 * width, "capstyle": "round", "zorder": 5.1}
        self.paper.add(LineCollection(lines, colors=colours, **style))

    def marks(self, layer: Marks, pixels: np.ndarray, crowd: int) -> None:
        """Those behind a surface are pale, or if they are mere nodes, left out."""
        seen, style = self.sees(pixels), styles.mark_style(layer, crowd)
        self.paper.add(Line2D(*self.inches(pixels[seen]).T, **style))
        if layer.role != "node":
            self.paper.add(Line2D(*self.inches(pixels[~seen]).T, alpha=0.35, **style))
            self.lettering.avoid(self.inches(pixels)[:, None] + _BOX)

    def arrows(self, layer: Arrows, pixels: np.ndarray) -> None:
        """Those behind a surface are pale. One along the line of sight is a dot, cross or arc."""
        vectors = layer.vectors @ self.axes.T * (self.scale / self.paper.image_dpi)
        lengths = np.hypot(vectors[:, 0], vectors[:, 1])
        end_on = lengths < 0.1 * np.abs(vectors[:, 2])
        points, seen = self.inches(pixels), self.sees(pixels)
        width = 1.2 if len(points) <= 16 and layer.role not in ("axis", "spread") else 0.7
        for chosen, alpha in ((seen, 1.0), (~seen, 0.25)):
            if not chosen.any() or (alpha < 1 and layer.role == "axis"):
                continue
            style: dict[str, Any] = {
                "color": styles.arrow_colour(layer),
                "alpha": alpha,
                "zorder": 7,
            }
            flat = chosen & ~end_on & (lengths > 0)
            ends = np.array([[-layer.anchor], [1 - layer.anchor]])
            self.shafts(
                points[flat, None] + ends * vectors[flat, None, :2], layer.heads, width, style
            )
            chosen = chosen & end_on & (layer.role != "axis")
            if layer.heads == 2:
                angles = np.sign(vectors[chosen, 2:]) * np.linspace(-2.2, 2.2, 12) + np.pi / 2
                arcs = 0.15 * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
                self.shafts(points[chosen, None] + arcs, 1, width, style)
                continue
            for marker, towards in (("o", 1), ("x", -1)):
                if len(own := points[chosen & (towards * vectors[:, 2] > 0)]):
                    self.paper.add(Line2D(*own.T, marker=marker, ms=4 * width, ls="none", **style))

    def shafts(self, paths: np.ndarray, heads: int, width: float, style: dict[str, Any]) -> None:
        if not len(paths):
            return
        tips, along = paths[:, -1], paths[:, -1] - paths[:, -2]
        total = np.linalg.norm(np.diff(paths, axis=1), axis=2).sum(axis=1, keepdims=True)
        along *= np.minimum(0.08 * width, 0.45 * total) / np.linalg.norm(along, axis=1)[:, None]
        across = 0.33 * along[:, ::-1] * [1, -1]
        shortened = np.concatenate([paths[:, :-1], (tips - 0.7 * along * bool(heads))[:, None]], 1)
        self.stroke(shortened, linewidth=width, **style)
        for head in range(heads):
            tip = tips - 0.9 * head * along
            corners: Any = np.stack([tip, tip - along + across, tip - along - across], axis=1)
            self.paper.add(PolyCollection(corners, linewidths=0, **style))

    def labels(self, layer: Labels, pixels: np.ndarray) -> None:
        sides, shown = np.zeros(len(pixels), complex), self.sees(pixels)
        if layer.away is not None:
            flat = (layer.away @ self.axes.T) @ [1, 1j, 0]
            clear = np.abs(flat) > 0.1 * np.linalg.norm(layer.away, axis=1)
            sides[clear], shown[:] = flat[clear] / np.abs(flat[clear]), True
        self.lettering.write(layer, self.inches(pixels) @ [1, 1j], sides, shown)


def _segments(lines: np.ndarray) -> np.ndarray:
    return np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, lines.shape[-1])
