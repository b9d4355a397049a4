"""A depth buffer: which triangle is in front at each pixel, and which lines that leaves in sight.

Points are (x, y, z) in pixels, with z towards the viewer. Pixel (i, j) has its centre at
x = j + 1/2, y = i + 1/2.
"""

from functools import cached_property

import numpy as np

CHUNK_PIXELS = 1 << 21
_LEVELS = 1 << 30  # of depth


def _counted(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each of `counts.sum()` items: its owner, and its rank within that owner."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts, counts)


class DepthBuffer:
    def __init__(self, corners: np.ndarray, width: int, height: int) -> None:
        """`corners` is (triangle, 3, 3)."""
        self.width, self.height, self._corners = width, height, corners
        after, before = (np.roll(corners, shift, axis=1) for shift in (-1, 1))
        # The area coordinate of each corner is a x + b y + c.
        a, b = after[..., 1] - before[..., 1], before[..., 0] - after[..., 0]
        c = -a * after[..., 0] - b * after[..., 1]
        area = c.sum(axis=1)
        drawn = np.flatnonzero(np.abs(area) > 1e-6)
        self._planes = np.stack([a, b, c], axis=-1)
        self._planes[drawn] /= area[drawn, None, None]
        # Depth and triangle share one integer, so that one maximum finds both.
        keys = np.full(width * height, -1, np.int64)
        boxes = np.cumsum((np.ptp(corners[drawn, :, :2], axis=1) + 1).prod(axis=1))
        z = corners[..., 2]
        levels = (z - z.min()) * (_LEVELS / (np.ptp(z) + 1)) + 2
        for part in np.split(drawn, np.flatnonzero(np.diff(boxes // CHUNK_PIXELS)) + 1):
            self._fill(keys, part, levels[part])
        self.pixels = np.flatnonzero(keys >= 0)  # those that are covered, row by row
        self.triangles = keys[self.pixels] & 0xFFFFFFFF  # and by what

    def _fill(self, keys: np.ndarray, triangles: np.ndarray, levels: np.ndarray) -> None:
        planes, y = self._planes[triangles], self._corners[triangles, :, 1]
        first, count = _centres(y.min(axis=1), y.max(axis=1), self.height)
        owner, rank = _counted(count)
        row = first[owner] + rank
        a, rest = planes[owner, :, 0], planes[owner, :, 1] * (row[:, None] + 0.5)
        limits = -(rest + planes[owner, :, 2] + 1e-9) / np.where(np.abs(a) > 1e-12, a, np.inf)
        left = np.where(a > 1e-12, limits, 0).max(axis=1)
        right = np.where(a < -1e-12, limits, self.width).min(axis=1)
        start, count = _centres(left, right, self.width)
        slope, rise, base = np.einsum("tc,tck->kt", levels, planes)[:, owner]
        base = base + rise * (row + 0.5) + slope * (start + 0.5)
        span, step = _counted(count)
        depth = np.clip(base[span] + slope[span] * step, 0, _LEVELS + 4).astype(np.int64)
        pixels = (row * self.width + start)[span] + step
        np.maximum.at(keys, pixels, depth << 32 | triangles[owner][span])

    def interpolate(self, values: np.ndarray) -> np.ndarray:
        """From (triangle, corner) to the covered pixels."""
        a, b, c = np.einsum("tc,tck->kt", values, self._planes)
        row, column = np.divmod(self.pixels, self.width)
        at = self.triangles
        return a[at] * (column + 0.5) + b[at] * (row + 0.5) + c[at]

    @cached_property
    def _behind(self) -> np.ndarray:
        """The farthest depth around each pixel, so that a slope does not hide its own edges."""
        depth = np.full(self.height * self.width, -np.inf, np.float32)
        depth[self.pixels] = self.interpolate(self._corners[..., 2])
        depth = np.pad(depth.reshape(self.height, self.width), 1, constant_values=-np.inf)
        depth = np.minimum(np.minimum(depth[:-2], depth[1:-1]), depth[2:])
        return np.minimum(np.minimum(depth[:, :-2], depth[:, 1:-1]), depth[:, 2:])

    def sees(self, points: np.ndarray, slack: float) -> np.ndarray:
        """Whether each point is at most `slack` behind the surfaces."""
        column = np.clip(points[:, 0], 0, self.width - 1).astype(int)
        row = np.clip(points[:, 1], 0, self.height - 1).astype(int)
        return points[:, 2] + slack >= self._behind[row, column]

    def visible_parts(self, segments: np.ndarray, slack: float) -> np.ndarray:
        """The stretches of (segment, 2, 3) that are in sight, in the same form."""
        start, span = segments[:, 0], segments[:, 1] - segments[:, 0]
        counts = np.hypot(span[:, 0], span[:, 1]).astype(int) // 2 + 1
        owner, rank = _counted(counts)

        def at(which: np.ndarray | slice, offset: float) -> np.ndarray:
            own = owner[which]
            return start[own] + span[own] * ((rank[which] + offset) / counts[own])[:, None]

        seen = self.sees(at(slice(None), 0.5), slack)
        opens = seen & ((rank == 0) | ~np.roll(seen, 1))
        closes = seen & ((rank == counts[owner] - 1) | ~np.roll(seen, -1))
        # A hidden line shows for a pixel where it leaves a silhouette.
        kept = (rank[closes] > rank[opens]) | (counts[owner[opens]] <= 2)
        return np.stack([at(opens, 0), at(closes, 1)], axis=1)[kept]


def _centres(low: np.ndarray, high: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The first pixel whose centre lies between the limits, and how many do."""
    first = np.clip(np.ceil(low - 0.5), 0, size).astype(int)
    last = np.clip(np.floor(high - 0.5), -1, size - 1).astype(int)
    return first, np.maximum(last - first + 1, 0)
