"""Draws a Figure with matplotlib. No window is opened, and pyplot's state is left alone."""

from solvia_py.plot.render.page import render

__all__ = ["render"]
