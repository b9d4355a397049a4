"""Beam cross-sections. WTOP lies along s and D along t; the origin is the centroid."""

from solvia_py.elements.sections.shape import Properties, Shape
from solvia_py.elements.sections.solid import Circle, General, Pipe, Rectangle
from solvia_py.elements.sections.thin_walled import Angle, Box, Channel, IShape, Tee

__all__ = ["SHAPES", "Properties", "Shape"]

SHAPES: dict[str, type[Shape]] = {
    "GENERAL": General,
    "RECTANGULAR": Rectangle,
    "CIRCULARSOLID": Circle,
    "PIPE": Pipe,
    "BOX": Box,
    "I": IShape,
    "T": Tee,
    "U": Channel,
    "L": Angle,
}
