"""Where other topics add values of CONTOUR=. Importing this loads none of the drawing code."""

from collections.abc import Callable

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.post.session import Session

# One value an element, whatever the TIME: each function returns element keys and their values.
ELEMENT_VALUES: dict[str, Callable[[Session, Command], tuple[np.ndarray, np.ndarray]]] = {}
# How far neighbours disagree at a node, in any of these columns of one view.
DEVIATIONS = {
    "SDEVIATION": ("SXX", "SYY", "SZZ", "SXY", "SXZ", "SYZ"),
    "FDEVIATION": ("TFLUX-X", "TFLUX-Y", "TFLUX-Z"),
}
CONTOUR_TITLES = {
    "MISES": "Von Mises stress",
    "SDEVIATION": "Largest jump in stress at nodes",
    "FDEVIATION": "Largest jump in heat flux at nodes",
    "TFLUX": "Heat flux",
    "P-ACTIVE": "Active power flow",
    "P-REACTIVE": "Reactive power flow",
    "ENERGY": "Strain energy density",
    "DISSIPATED-POWER": "Dissipated power density",
}
