"""Plates and shells."""

from solvia_py.elements.shell.element import Elements

__all__ = ["Elements"]
