"""Isoparametric planes, membranes and solids: one kernel for all their cells."""

from solvia_py.elements.continuum.element import Elements

__all__ = ["Elements"]
