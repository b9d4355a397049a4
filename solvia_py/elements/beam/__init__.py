"""The Timoshenko beam, formed from its flexibility: exact at the nodes and at every station."""

from solvia_py.elements.beam.element import Elements

__all__ = ["Elements"]
