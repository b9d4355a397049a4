"""The scales below which a listing shows round-off as 0, even if it holds nothing else."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.output.scales import kind_scales
from solvia_py.post.responses import Quantity, Response, State
from solvia_py.post.session import Session
from solvia_py.solve.stretching import stretched

SAMPLED_STEPS = 4
STRETCH_SHARE = 1e-2  # real results can lie far below those of a stretch, as in a slender beam


def scales(session: Session, columns: Sequence[str], *values: np.ndarray) -> dict[str, float]:
    """For Table.scales, from any (..., column) arrays of such results."""
    sizes = np.abs(np.vstack([each.reshape(-1, len(columns)) for each in values]))
    found = kind_scales(columns, np.nan_to_num(sizes).max(axis=0, initial=0), session.nodes.size)
    return dict(zip(columns, found.tolist(), strict=True))


def _largest(responses: Mapping[float, Response], quantity: Quantity) -> np.ndarray:
    """Over a few of the steps; 0 if the database does not hold the quantity."""
    chosen = list(responses.values())[:: -max(1, len(responses) // SAMPLED_STEPS)]
    try:
        return np.max([np.abs(response.evaluate(quantity)) for response in chosen], axis=0)
    except InputError:
        return np.zeros(1)


def _strain(session: Session, responses: Mapping[float, Response]) -> float:
    motion = _largest(responses, lambda state: state.read("nodes/DISPLACEMENT")[:, :3])
    return STRETCH_SHARE * float(motion.max()) / session.nodes.size


def nodal_yardstick(
    session: Session, responses: Mapping[float, Response], path: str, width: int
) -> np.ndarray:
    """(column,) sizes of a nodal result anywhere in the model."""
    sizes = _largest(responses, lambda state: np.abs(state.read(path)).max(axis=0)) + np.zeros(
        width
    )
    if path == "nodes/REACTION" and (strain := _strain(session, responses)):
        forces = [
            stretched(session.model, index).force for index in range(len(session.model.blocks))
        ]
        sizes[0] = max(sizes[0], strain * max(forces, default=0))
    return sizes


class _Stretched(State):
    """Each element's results under a uniform strain; a view reads them as it does stored ones."""

    def __init__(self, session: Session, strain: float) -> None:
        super().__init__(())
        self._model, self._strain = session.model, strain

    def read(self, path: str, *index: Any) -> np.ndarray:
        part, block, *name = path.split("/")
        results = stretched(self._model, int(block), index[0]).results if name else {}
        if part != "elements" or name[0] not in results:
            raise InputError(f"a stretch has no {path}")
        return self._strain * results[name[0]][:, *index[1:]]


def element_yardstick(
    session: Session, responses: Mapping[float, Response]
) -> Callable[[Quantity, int], np.ndarray]:
    """Gives the (..., column) sizes of a view's values, for its number of columns."""
    state = _Stretched(session, _strain(session, responses))
    return lambda values, width: _largest({0: state}, values) + np.zeros(width)
