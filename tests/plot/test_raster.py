import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvia_py.plot import raster
from solvia_py.plot.raster import DepthBuffer


def square(low, high, z):
    corners = np.array([[low, low, z], [high, low, z], [high, high, z], [low, high, z]], float)
    return corners[[[0, 1, 2], [0, 2, 3]]]


@given(st.integers(0, 10**6))
def test_each_pixel_shows_the_nearest_triangle_over_it(seed):
    corners = np.random.default_rng(seed).uniform(-5, 35, (12, 3, 3))
    y, x = np.mgrid[:24, :30].reshape(2, -1) + 0.5
    matrices = np.dstack([corners[..., :2], np.ones((12, 3))]).mT
    weights = np.linalg.solve(matrices, np.array([x, y, 1 + 0 * x]))
    depths = np.where(
        (weights >= 0).all(axis=1), np.einsum("tc,tcp->tp", corners[..., 2], weights), -np.inf
    )
    covered = np.isfinite(depths).any(axis=0)

    buffer = DepthBuffer(corners, 30, 24)
    assert np.array_equal(buffer.pixels, np.flatnonzero(covered))
    assert np.array_equal(buffer.triangles, depths.argmax(axis=0)[covered])
    assert buffer.interpolate(corners[..., 2]) == pytest.approx(depths.max(axis=0)[covered])


def test_chunks_change_nothing(monkeypatch):
    corners = np.random.default_rng(1).uniform(0, 40, (30, 3, 3))
    whole = DepthBuffer(corners, 40, 40)
    monkeypatch.setattr(raster, "CHUNK_PIXELS", 100)
    assert np.array_equal(DepthBuffer(corners, 40, 40).triangles, whole.triangles)


def test_a_shared_edge_through_pixel_centres_leaves_no_crack():
    assert len(DepthBuffer(square(0, 20, 0), 20, 20).pixels) == 400


def test_a_line_is_cut_where_it_passes_behind_a_surface():
    buffer = DepthBuffer(square(30, 70, 10), 100, 100)
    behind, before = (np.array([[[0, 50, z], [100, 50, z]]], float) for z in (0, 20))
    parts = buffer.visible_parts(behind, 0.3)[..., 0]
    assert parts.ravel() == pytest.approx([0, 30, 70, 100], abs=2.5)
    assert np.array_equal(buffer.visible_parts(before, 0.3), before)


def test_a_steep_surface_does_not_hide_a_line_that_lies_on_it():
    slope = square(0, 100, 0)
    slope[..., 2] = 30 * slope[..., 0]
    line = np.array([[[10, 10, 300], [90, 77, 2700]]], float)
    assert DepthBuffer(slope, 100, 100).visible_parts(line, 0.3) == pytest.approx(line)
