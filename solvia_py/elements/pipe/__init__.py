"""Straight and curved pipes, formed from their flexibility: one element is exact."""

from solvia_py.elements.pipe.element import Elements

__all__ = ["Elements"]
