"""Planes and tetrahedra with hierarchical shape functions, for the p-method."""

from solvia_py.elements.hierarchic.element import Elements

__all__ = ["Elements"]
