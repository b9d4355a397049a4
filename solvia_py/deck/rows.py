"""Data rows as typed: arrays of numbers, with the odd word among them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvia_py.deck.fields import Item
from solvia_py.diagnostics import InputError

MOST_PADDING = 50  # times the fields typed


class Rows(NamedTuple):
    """Ragged rows, padded to one width."""

    numbers: np.ndarray  # (row, field); NaN for a word or past the row's end
    places: np.ndarray  # (row, field); 0 past the row's end
    steps: np.ndarray  # (row,); the STEP of a TO that leads to this row, else 0
    words: dict[int, Item]  # the fields that are not numbers, by place


class NumericBlock(NamedTuple):
    """The fields of some rows, in order."""

    numbers: np.ndarray
    places: np.ndarray
    widths: np.ndarray  # (row,) how many fields each has


def pack(numbers: np.ndarray, places: np.ndarray, widths: np.ndarray) -> Rows:
    if len(widths) * widths.max(initial=0) > max(MOST_PADDING * len(numbers), 10**7):
        place = places[widths[: widths.argmax()].sum()]
        raise InputError("this row is far longer than the others; break it up", place)
    present = np.arange(widths.max(initial=0)) < widths[:, None]
    padded_numbers, padded_places = np.full(present.shape, np.nan), np.zeros(present.shape, int)
    padded_numbers[present], padded_places[present] = numbers, places
    return Rows(padded_numbers, padded_places, np.zeros(len(widths), int), {})


def numeric_block(text: str, place: int) -> NumericBlock | None:
    """Convert lines of plain numbers in bulk; None if any field needs a closer look."""
    text = text.replace(",", " ")
    try:
        numbers = np.array(text.split(), dtype=float)
    except ValueError:
        return None
    if not np.isfinite(numbers).all():
        return None
    letters = np.frombuffer(text.encode("ascii"), np.uint8)
    starts = np.flatnonzero(np.diff(letters > ord(" "), prepend=False))[::2]
    lines = np.searchsorted(np.flatnonzero(letters == ord("\n")), starts)
    return NumericBlock(numbers, starts + place, np.bincount(lines))


class RowCollector:
    """Gathers the rows under one ENTRIES, whether they come in bulk or one at a time."""

    def __init__(self, entries: Sequence[Item] | None = None, is_header: bool = False) -> None:
        self.entries = entries
        self.is_header = is_header  # the entries head a spreadsheet, and may be mere titles
        self.pending_step = 0  # set by a TO that still waits for its second row
        self._numbers: list[Sequence[float] | np.ndarray] = []
        self._places: list[Sequence[int] | np.ndarray] = []
        self._widths: list[Sequence[int] | np.ndarray] = []
        self._steps: dict[int, int] = {}
        self._words: dict[int, Item] = {}
        self.count = 0

    def add_block(self, block: NumericBlock) -> None:
        self._add(*block)

    def add_row(self, items: Sequence[Item]) -> None:
        self._words |= {item.place: item for item in items if item.number is None}
        numbers = [np.nan if item.number is None else item.number for item in items]
        self._add(numbers, [item.place for item in items], [len(items)])

    def _add(
        self,
        numbers: Sequence[float] | np.ndarray,
        places: Sequence[int] | np.ndarray,
        widths: Sequence[int] | np.ndarray,
    ) -> None:
        if self.pending_step:
            self._steps[self.count], self.pending_step = self.pending_step, 0
        self._numbers.append(numbers)
        self._places.append(places)
        self._widths.append(widths)
        self.count += len(widths)

    def rows(self) -> Rows:
        if not self.count:
            return pack(np.zeros(0), np.zeros(0, int), np.zeros(0, int))
        rows = pack(
            np.concatenate(self._numbers),
            np.concatenate(self._places),
            np.concatenate(self._widths),
        )
        rows.steps[list(self._steps)] = list(self._steps.values())
        return rows._replace(words=self._words)
