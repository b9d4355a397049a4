"""The axisymmetric shell, and what it shares with the solid in a Fourier harmonic."""

from solvia_py.elements.revolution.shell import Elements

__all__ = ["Elements"]
