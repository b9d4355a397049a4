"""Stress and strain tensors as views: components in several axes, and invariants."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from solvia_py.elements.materials import ANGLES, COMPONENT, FIRST, SECOND
from solvia_py.post.responses import Quantity, State
from solvia_py.post.views.view import Chosen, View

Lazy = Callable[[], np.ndarray]
# For each STRESSREFERENCE, the letters of its axes.
LETTERS = {"GLOBAL": "XYZ", "ELEMENT": "RST", "ORTHOTROPIC": "ABC"}


class Sample(NamedTuple):
    """A tensor at some points of each element."""

    tensor: Quantity  # (element, point, 6) in global axes; shear strains are angles
    positions: Lazy  # (element, point, 3)
    axes: Mapping[str, Lazy]  # ELEMENT and ORTHOTROPIC: rows, (element, point or 1, 3, 3)


class Reference:
    """The STRESSREFERENCE of POST's DATABASE command, which overrides that of the groups."""

    name: str | None = None


def von_mises(stress: np.ndarray) -> np.ndarray:
    deviator = stress[..., :3] - stress[..., :3].mean(axis=-1, keepdims=True)
    return np.sqrt(1.5 * (deviator**2).sum(axis=-1) + 3 * (stress[..., 3:] ** 2).sum(axis=-1))


def principal_values(terms: np.ndarray) -> np.ndarray:
    """(..., 3), the highest first."""
    return np.linalg.eigvalsh(terms[..., COMPONENT])[..., ::-1]


def along(axes: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """The six terms of a tensor along other axes."""
    return (axes @ terms[..., COMPONENT] @ axes.swapaxes(-1, -2))[..., FIRST, SECOND]


def _components(sample: Sample, axes: Lazy | None, is_strain: bool) -> Quantity:
    shear, frames = ANGLES if is_strain else 1.0, cache(axes) if axes else None

    def values(state: State) -> np.ndarray:
        tensor = sample.tensor(state)
        found = along(frames(), tensor / shear) * shear if frames else tensor
        return found if is_strain else np.dstack([found, von_mises(tensor)])

    return values


def _invariants(sample: Sample, is_strain: bool) -> Quantity:
    def values(state: State) -> np.ndarray:
        tensor = sample.tensor(state)
        if is_strain:
            return np.dstack([principal_values(tensor / ANGLES), tensor[..., :3].sum(axis=-1)])
        principal = principal_values(tensor)
        shear = np.ptp(principal, axis=-1) / 2
        return np.dstack([von_mises(tensor), principal.mean(axis=-1), principal, shear])

    return values


def tensor_views(
    chosen: Chosen,
    listed: Sample,
    points: np.ndarray,
    nodal: Sample | None = None,
    *,
    is_strain: bool = False,
    reference: str = "GLOBAL",
    labels: Callable[[], Mapping[str, np.ndarray]] = dict,
) -> list[View]:
    """A view for each set of axes, with that of `reference` first, then one of invariants.

    `listed` is at the `points` of ELIST and `nodal` at the nodes of the cell. SYSTEM= in the
    command takes the place of the global axes; those of a curved system are named 1, 2, 3.
    """
    session, command = chosen.session, chosen.command
    letter, name = ("E", "STRAINS") if is_strain else ("S", "STRESSES")
    system = session.system(command) if "SYSTEM" in command else None
    first = "GLOBAL" if system else session.topic(Reference).name or reference

    def view(title: str, columns: list[str], make: Callable[[Sample], Quantity]) -> View:
        at_nodes = make(nodal) if nodal else None
        return View(title, tuple(columns), make(listed), points, listed.positions, labels, at_nodes)

    def in_axes(frame: str) -> View:
        def make(sample: Sample) -> Quantity:
            if frame == "GLOBAL" and system:
                return _components(sample, lambda: system.axes_at(sample.positions()), is_strain)
            return _components(sample, sample.axes.get(frame), is_strain)

        curved = frame == "GLOBAL" and system and system.kind != "CARTESIAN"
        axes = "123" if curved else LETTERS[frame]
        columns = [letter + axes[i] + axes[j] for i, j in zip(FIRST, SECOND, strict=True)]
        return view(name, columns + ["MISES"] * (not is_strain), make)

    frames = sorted(["GLOBAL", *listed.axes], key=lambda frame: frame != first)
    principal = [f"{letter}P{index}" for index in (1, 2, 3)]
    columns = [*principal, "EVOLUME"] if is_strain else ["MISES", "SMEAN", *principal, "SHEAR"]
    invariants = view(f"{letter}-EFFECTIVE", columns, lambda each: _invariants(each, is_strain))
    return [*map(in_axes, frames), invariants]
