"""Compares two solutions. Nodes and elements are matched by number, and modes up to their basis."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError, listing
from solvia_py.model.mesh import FORCES, MOTIONS, find_numbers
from solvia_py.model.model import Model
from solvia_py.output.scales import kind_scales
from solvia_py.output.table import Table
from solvia_py.solve.stretching import stretched
from solvia_py.store.database import Series, open_runs

ROUND_OFF = 1e-12  # of the yardstick of solve.stretching
REPEATED = 1e-5  # eigenvalues this close may mix their modes
EIGENVALUES = ("summary/OMEGA", "summary/FACTOR", "summary/EIGENVALUE")
# These describe the computation, or jump with round-off; they are not results.
_NOT_RESULTS = (
    "summary/EQUILIBRIUM",
    "summary/HEAT-BALANCE",
    "summary/NONLINEAR",
    "summary/TOTAL-LOADS",  # sums of nodal results, which may cancel
    "summary/TOTAL-REACTIONS",
    "CONVERGENCE",
    "-TIME",
)
_NOT_A_RESULT = "substructures"  # this series only counts condensations
# How many more lengths the rotations of these summaries carry than their translations.
_LEVERS = {"PARTICIPATION": 1, "MOVABLE-MASS": 2}


class Difference(NamedTuple):
    """The worst value in one column of one array."""

    excess: float  # the difference over what is allowed
    field: str
    time: float
    where: str
    column: str
    first: complex
    second: complex
    allowed: float
    how_many: int  # values of this column differ


class Differences:
    def __init__(self) -> None:
        self.mismatches: list[str] = []  # what could not even be compared
        self.values: list[Difference] = []
        self.compared = 0

    def __bool__(self) -> bool:
        return bool(self.mismatches or self.values)

    def table(self, first: str = "A", second: str = "B", most: int = 10) -> Table:
        worst = sorted(self.values, key=lambda each: -each.excess)[:most]
        labels = ("field", "time", "where", "column")
        columns = {name.upper(): [getattr(each, name) for each in worst] for name in labels}
        values = {
            first: [_shown(each.first) for each in worst],
            second: [_shown(each.second) for each in worst],
            "DIFFERENCE": [abs(each.second - each.first) for each in worst],
            "ALLOWED": [each.allowed for each in worst],
        }
        columns |= values | {"COUNT": [each.how_many for each in worst]}
        return Table("The worst differences", columns, dict.fromkeys(values, 0.0))


def _shown(value: complex) -> float:
    return abs(value) if value.imag else value.real


class _Pair(NamedTuple):
    """One array of both solutions, as (step, row, point, column) with the rows matched."""

    field: str
    columns: list[str]
    first: np.ndarray
    second: np.ndarray
    times: np.ndarray
    name_row: Callable[[int, int], str]
    yardstick: np.ndarray | float = 0.0  # per unit strain


def compare(first: Path, second: Path, rtol: float, atol: float) -> Differences:
    found = Differences()
    with open_runs(first) as ours, open_runs(second) as theirs:
        for path, runs in ((first, ours), (second, theirs)):
            if not runs[-1].is_solved:
                raise InputError(f"{path} has not been solved")
        if len(ours) != len(theirs):
            found.mismatches.append(f"one database has {len(ours)} runs, the other {len(theirs)}")
            return found
        for number, (a, b) in enumerate(zip(ours, theirs, strict=True), 1):
            if not _same_mesh(a.model, b.model, found):
                continue
            _note_moved_nodes(a.model, b.model, rtol, atol, found)
            left, right = (set(run.series) - {_NOT_A_RESULT} for run in (a, b))
            _note_missing(left ^ right, "results", found)
            for name in sorted(left & right):
                label = f"run {number} " * (len(ours) > 1) + name
                _Comparison(label, a.series[name], b.series[name], rtol, atol, found).run()
    if not found and not found.compared:
        found.mismatches.append("there are no results to compare")
    return found


def _note_missing(unmatched: set, what: str, found: Differences) -> bool:
    if unmatched:
        found.mismatches.append(f"only one solution has the {what} {listing(sorted(unmatched))}")
    return bool(unmatched)


def _element_name(key: int) -> str:
    return f"{key % 2**32} of group {key >> 32}"


def _same_mesh(first: Model, second: Model, found: Differences) -> bool:
    nodes = np.setxor1d(first.nodes.numbers, second.nodes.numbers)
    keys = [np.concatenate([[0], *(b.keys for b in each.blocks)]) for each in (first, second)]
    elements = set(map(_element_name, np.setxor1d(keys[0], keys[1]).tolist()))
    unmatched = [(set(nodes.tolist()), "nodes"), (elements, "elements")]
    return not any([_note_missing(items, what, found) for items, what in unmatched])  # noqa: C419


def _note_moved_nodes(
    first: Model, second: Model, rtol: float, atol: float, found: Differences
) -> None:
    nodes, rows = first.nodes, find_numbers(second.nodes.numbers, first.nodes.numbers)
    gaps = np.abs(second.nodes.xyz[rows] - nodes.xyz).max(axis=1)
    if len(moved := nodes.numbers[gaps > rtol * nodes.size + atol]):
        found.mismatches.append(f"the positions of the nodes {listing(sorted(moved))} differ")


class _Comparison:
    """Of one series."""

    def __init__(
        self,
        label: str,
        first: Series,
        second: Series,
        rtol: float,
        atol: float,
        found: Differences,
    ) -> None:
        self.label, self.first, self.second = label, first, second
        self.rtol, self.atol, self.found = rtol, atol, found
        self.model, self.other = first.run.model, second.run.model
        self.node_rows = find_numbers(self.other.nodes.numbers, self.model.nodes.numbers)
        self.eigenvalues = next((path for path in EIGENVALUES if path in first), None)
        self.mix: np.ndarray | None = None
        self.strain = np.zeros(1)

    def run(self) -> None:
        first, second = self.first, self.second
        if first.times.shape != second.times.shape or not np.allclose(
            first.times, second.times, 1e-9, 0
        ):
            self.found.mismatches.append(f"the {self.label} results are for different TIMEs")
            return
        if not all(
            np.array_equal(first.steps_of(p), second.steps_of(p)) for p in ("nodes", "elements")
        ):
            self.found.mismatches.append(f"the {self.label} results were saved at different steps")
            return
        ours, theirs = (
            {p for p in s.paths() if not p.endswith(_NOT_RESULTS)} for s in (first, second)
        )
        unblocked = [{p for p in each if not p.startswith("elements/")} for each in (ours, theirs)]
        _note_missing(unblocked[0] ^ unblocked[1], f"{self.label} arrays", self.found)
        shared = sorted(unblocked[0] & unblocked[1], key=lambda path: path != "nodes/DISPLACEMENT")
        stretches = [stretched(self.model, index) for index in range(len(self.model.blocks))]
        for path in shared:
            self._judge(self._whole_array(path, max((f for _, f in stretches), default=0.0)))
        for index, (sizes, _) in enumerate(stretches):
            for pair in self._element_arrays(index, ours, theirs, sizes):
                self._judge(pair)

    def _whole_array(self, path: str, force: float) -> _Pair:
        first, second = self.first.read(path), self.second.read(path)
        part, name = path.split("/")
        columns, times = self.first.columns(path), self.first.times[self.first.steps_of(part)]
        if part != "nodes":
            if sorted(columns) == sorted(self.second.columns(path)):
                second = second[:, find_numbers(np.array(self.second.columns(path)), columns)]
            else:
                second = second[:, :0]
            return _Pair(
                name, columns, first[:, None, None], second[:, None, None], times, lambda *_: ""
            )
        second = second[:, self.node_rows]
        if self.eigenvalues and self.mix is None:
            self.mix = self._mode_mix(first, second)
        if name == "DISPLACEMENT":
            self.strain = (
                np.abs(np.nan_to_num(first[..., :3])).max(axis=(1, 2)) / self.model.nodes.size
            )
        numbers = self.model.nodes.numbers
        yardstick = force * np.eye(len(columns))[0] * (name == "REACTION")
        return _Pair(
            name,
            columns,
            first[:, :, None],
            second[:, :, None],
            times,
            lambda row, _: f"node {numbers[row]}",
            yardstick,
        )

    def _element_arrays(
        self, index: int, ours: set[str], theirs: set[str], sizes: dict[str, np.ndarray]
    ) -> Iterator[_Pair]:
        block, times = self.model.blocks[index], self.first.times[self.first.steps_of("elements")]
        for other_index, other in enumerate(self.other.blocks):
            rows = find_numbers(other.keys, block.keys)
            if not (held := rows >= 0).any():
                continue
            prefixes = f"elements/{index}/", f"elements/{other_index}/"
            names = [
                {path.removeprefix(prefix) for path in paths if path.startswith(prefix)}
                for prefix, paths in zip(prefixes, (ours, theirs), strict=True)
            ]
            _note_missing(
                names[0] ^ names[1], f"{self.label} results, in group {block.group},", self.found
            )

            def name_row(row: int, point: int, keys: np.ndarray = block.keys[held]) -> str:
                return f"element {_element_name(int(keys[row]))}, point {point + 1}"

            for name in sorted(names[0] & names[1]):
                first = self.first.read(prefixes[0] + name)[:, held]
                second = self.second.read(prefixes[1] + name)[:, rows[held]]
                columns = self.first.columns(prefixes[0] + name)
                yardstick = np.abs(sizes[name]).max(axis=(0, 1)) if name in sizes else 0.0
                yield _Pair(name, columns, first, second, times, name_row, yardstick)

    def _mode_mix(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The signs, and the turns within each set of repeated modes, that bring B closest to A."""
        assert self.eigenvalues
        values = self.first.read(self.eigenvalues)[:, 0]
        starts = np.flatnonzero(np.abs(np.diff(values)) > REPEATED * np.abs(values[1:])) + 1
        mix = np.zeros((len(values),) * 2)
        for modes in np.split(np.arange(len(values)), starts):
            a, b = (
                np.nan_to_num(each[modes].reshape(len(modes), -1).T) for each in (first, second)
            )
            best = np.linalg.lstsq(b, a, rcond=None)[0].T
            if self.eigenvalues == "summary/OMEGA" or len(modes) == 1:
                # Modes of unit mass can differ by a rotation only, never by a scale.
                left, _, right = np.linalg.svd(best)
                best = left @ right
            mix[np.ix_(modes, modes)] = best
        return mix

    def _judge(self, pair: _Pair) -> None:
        field, first, second = f"{self.label} {pair.field}", pair.first, pair.second
        if first.shape != second.shape:
            self.found.mismatches.append(f"{field} has different points or columns")
            return
        is_summary = not pair.name_row(0, 0)
        if self.mix is not None and (not is_summary or pair.field == "PARTICIPATION"):
            second = np.tensordot(self.mix, second, axes=1)
        allowed = self._allowed(pair, is_summary)[:, None, None]
        # NaN and infinity compare false with everything, and so never pass.
        with np.errstate(all="ignore"):
            gap = np.abs(second - first)
            faulty = ~(gap <= allowed)
            excess = np.where(faulty, np.nan_to_num(gap / allowed, nan=np.inf, posinf=np.inf), 0)
        self.found.compared += first.size
        for column in np.flatnonzero(faulty.any(axis=(0, 1, 2))):
            step, row, point = map(
                int, np.unravel_index(excess[..., column].argmax(), gap.shape[:3])
            )
            at = (step, row, point, column)
            self.found.values.append(
                Difference(
                    excess[at],
                    field,
                    pair.times[step],
                    pair.name_row(row, point),
                    pair.columns[column],
                    complex(first[at]),
                    complex(second[at]),
                    allowed[step, 0, 0, column],
                    int(faulty[..., column].sum()),
                )
            )

    def _allowed(self, pair: _Pair, is_summary: bool) -> np.ndarray:
        """(step, column). Load cases and modes have their own scales; a history has one."""
        sizes = np.abs(np.where(np.isfinite(pair.first), pair.first, 0)).max(axis=(1, 2))
        separate = self.eigenvalues or self.label.endswith("static")
        if is_summary:
            return self.rtol * self._summary_scales(pair, sizes) + self.atol
        strain = self.strain[:, None] if separate else self.strain.max(initial=0)
        if not separate:
            sizes[:] = sizes.max(axis=0)
        sizes = self.rtol * sizes + ROUND_OFF * strain * pair.yardstick
        return kind_scales(pair.columns, sizes, self.model.nodes.size) + self.atol

    def _summary_scales(self, pair: _Pair, sizes: np.ndarray) -> np.ndarray:
        """Where columns differ in units, the larger numbers must not hide the smaller."""
        length = self.model.nodes.size
        if f"summary/{pair.field}" in EIGENVALUES:
            return sizes
        sizes[:] = sizes.max(axis=0)
        if pair.field in _LEVERS:
            return kind_scales(FORCES, sizes, length ** _LEVERS[pair.field])
        if self.label.endswith("porthole"):  # its columns are NODE:DIRECTION
            names = FORCES if pair.field == "REACTION" else MOTIONS
            directions = np.array([int(name[-1]) - 1 for name in pair.columns])
            largest = (np.eye(6)[directions] * sizes[0, :, None]).max(axis=0)
            return np.broadcast_to(kind_scales(names, largest, length)[directions], sizes.shape)
        return np.full_like(sizes, sizes.max())
