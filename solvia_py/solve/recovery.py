"""From displacements to stored results."""

from collections.abc import Iterator

import numpy as np

from solvia_py.elements.family import Family, Result
from solvia_py.model.mesh import FORCES, MOTIONS
from solvia_py.model.model import Model
from solvia_py.model.results import Results
from solvia_py.parallel import in_parallel
from solvia_py.progress import stage
from solvia_py.solve.assembly import chunks
from solvia_py.solve.loading import Loading, loaded_elements

BATCH_FLOATS = 1 << 21  # of displacements; element results take some tens of times as many


def batches(model: Model, steps: int) -> Iterator[slice]:
    """Runs of steps that are recovered together, so that memory does not grow with their number."""
    size = max(1, BATCH_FLOATS // (6 * len(model.nodes)))
    return (slice(start, start + size) for start in range(0, steps, size))


def store_nodal(results: Results, series: str, kind: str, values: np.ndarray) -> None:
    """Append (unknown, step) values."""
    columns = FORCES if kind in ("REACTION", "LOAD") else MOTIONS
    results.append(series, f"nodes/{kind}", values.T.reshape(values.shape[1], -1, 6), columns)


def store_element_results(
    results: Results,
    series: str,
    model: Model,
    displacements: np.ndarray,
    loading: Loading | None = None,
    factors: np.ndarray | None = None,
    velocities: np.ndarray | None = None,
) -> None:
    """Append the results of (unknown, step) displacements under (step, pattern) load factors.

    With `velocities`, the forces of dashpots are included. All three may be complex.
    """
    arrays: dict[tuple[int, str], np.ndarray] = {}
    columns: dict[tuple[int, str], tuple[str, ...]] = {}

    def recover(chunk: tuple[slice, Family]) -> dict[str, Result]:
        _, elements = chunk
        return elements.results(displacements.T[:, elements.unknowns])

    with stage("element results", sum(map(len, model.blocks))) as progress:
        for index, block in enumerate(model.blocks):
            for (rows, elements), found in in_parallel(recover, chunks(block, model)):
                for name, (names, values) in found.items():
                    if (index, name) not in arrays:
                        shape = (len(values), len(block), *values.shape[2:])
                        arrays[index, name] = np.empty(shape, values.dtype)
                        columns[index, name] = names
                    arrays[index, name][:, rows] = values
                if velocities is not None and elements.dashpots() is not None:
                    found = elements.dashpot_results(velocities.T[:, elements.unknowns])
                    for name, (_, values) in found.items():
                        arrays[index, name][:, rows] += values
                progress.done += len(elements.block)
        if loading is not None and factors is not None:
            _add_held_results(arrays, loading, factors)
    for (index, name), values in arrays.items():
        results.append(series, f"elements/{index}/{name}", values, columns[index, name])


def _add_held_results(
    arrays: dict[tuple[int, str], np.ndarray], loading: Loading, factors: np.ndarray
) -> None:
    for load in loading.model.loads:
        scales = factors[:, loading.pattern_of(load)]
        if not scales.any():
            continue
        for index, rows, elements, part in loaded_elements(loading.model, load):
            for name, (_, values) in elements.held_results(part).items():
                distinct, entries = np.unique(rows, return_inverse=True)
                total = np.zeros((len(distinct), *values.shape[1:]))
                np.add.at(total, entries, values)
                where = np.ix_(np.flatnonzero(scales), distinct)
                arrays[index, name][where] += np.multiply.outer(scales[scales != 0], total)
