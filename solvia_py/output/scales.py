"""The size against which a result is judged: that of all results of its kind."""

from collections.abc import Sequence

import numpy as np

ROUND_OFF = 1e-10  # of its scale: what is smaller is no result

# By the first letter of a column, what it measures and how many lengths it carries beyond that.
_KINDS = {"F": ("force", 0), "M": ("force", 1), "N": ("force", 0), "Q": ("force", 0)}
_KINDS |= {"U": ("motion", 0), "R": ("motion", -1)}


def kind_scales(columns: Sequence[str], sizes: np.ndarray, length: float) -> np.ndarray:
    """From the (..., column) largest values, the largest of each column's kind.

    A moment is weighed as a force times `length`, and a rotation as a displacement over it. So a
    column that is zero but for round-off is still judged against something real.
    """
    initials = ["S" if name == "MISES" else name[0] for name in columns]
    kinds, powers = zip(*(_KINDS.get(each, (each, 0)) for each in initials), strict=True)
    levers, names = length ** np.array(powers, float), np.array(kinds)
    alike = names[:, None] == names
    return (alike * (sizes / levers)[..., None, :]).max(axis=-1) * levers
