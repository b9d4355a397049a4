"""Row layouts: rows as typed to typed columns, with TO expanded."""

from collections.abc import Callable, Sequence

import numpy as np

from solvia_py.deck.fields import REQUIRED, Field, Integer, Item, Real, field_words
from solvia_py.deck.rows import RowCollector, Rows
from solvia_py.diagnostics import InputError, Report

MOST_GENERATED_ROWS = 10_000_000
MOST_ERRORS_OF_A_KIND = 10
FAULTY = Item("", 0)  # stands in a row for a field whose error is already reported


class Layout:
    """The columns of a command's rows.

    `repeated` columns may follow any number of times and are read as (row, repeat) arrays.
    `optional` columns appear only when ENTRIES names them. In a `flat` list, row ends mean nothing.
    """

    def __init__(
        self,
        *columns: Field,
        repeated: Sequence[Field] = (),
        optional: Sequence[Field] = (),
        flat: bool = False,
        when: str = "",
    ) -> None:
        self.columns, self.repeated, self.optional = columns, repeated, optional
        self.flat, self.when = flat, when

    @property
    def fields(self) -> tuple[Field, ...]:
        return (*self.columns, *self.repeated, *self.optional)

    def __str__(self) -> str:
        words = [f.name if f.default is REQUIRED else f"[{f.name}]" for f in self.columns]
        words += [field.name for field in self.repeated]
        return " ".join(words).lower() + " ..." * bool(self.repeated or self.flat)


class RowTable:
    """Checked rows, as one array per column.

    A value left out takes its column's default; with a default of None that is NaN, 0 for a whole
    number and "" for a word. `given` tells which were typed.
    """

    def __init__(
        self, values: dict[str, np.ndarray], cells: dict[str, np.ndarray], places: np.ndarray
    ) -> None:
        self._values, self._cells, self.places = values, cells, places

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, name: str) -> np.ndarray:
        return self._values[name]

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def stack(self, *names: str) -> np.ndarray:
        return np.column_stack([self[name] for name in names])

    def given(self, name: str) -> np.ndarray:
        return self._cells[name] > 0

    def places_of(self, name: str) -> np.ndarray:
        """Where each value of a column stands, or where its row does if it was left out."""
        cells = self._cells[name]
        return np.where(cells > 0, cells, self.places.reshape(-1, *[1] * (cells.ndim - 1)))

    def take(self, rows: np.ndarray) -> "RowTable":
        return RowTable(
            {name: values[rows] for name, values in self._values.items()},
            {name: cells[rows] for name, cells in self._cells.items()},
            self.places[rows],
        )


def report_each(
    report: Report, faulty: np.ndarray, places: np.ndarray, describe: str | Callable[[int], str]
) -> bool:
    """Report the first few flagged entries, and count the rest. True if there were any."""
    indices = np.flatnonzero(faulty)
    for index in indices[:MOST_ERRORS_OF_A_KIND]:
        text = describe if isinstance(describe, str) else describe(int(index))
        report.error(text, places.flat[index])
    if (rest := len(indices) - MOST_ERRORS_OF_A_KIND) > 0:
        report.error(f"{rest} more with the same fault", places.flat[indices[-rest]])
    return bool(len(indices))


def read_table(
    collectors: Sequence[RowCollector], layout: Layout, report: Report
) -> tuple[RowTable, set[int]]:
    """The sound rows, and the leading numbers of the rows that were reported and left out."""
    parts = [(each.rows(), _entries(each, layout, report)) for each in collectors]
    parts = [(_flatten(rows) if layout.flat else rows, entries) for rows, entries in parts]
    spare = max(rows.places.shape[1] for rows, _ in parts) - len(layout.columns)
    repeats = max(1, -(-spare // len(layout.repeated))) if layout.repeated else 0
    tables, rejected = [], set()
    for rows, entries in parts:
        order = _column_order(layout, entries, repeats, report)
        table, sound = _convert(rows, layout, order, report)
        rejected |= {int(n) for n in rows.numbers[~sound, :1].ravel() if np.isfinite(n)}
        steps = np.where(np.roll(sound, 1), rows.steps, 0)[sound]
        table = table.take(sound) if not sound.all() else table
        tables.append(_generate(table, steps, layout, order[0]) if steps.any() else table)
    return _joined(tables), rejected


def _entries(collector: RowCollector, layout: Layout, report: Report) -> Sequence[Item] | None:
    """A spreadsheet's header serves as ENTRIES if it spells the columns; else it is a title."""
    if not collector.is_header or not collector.entries:
        return collector.entries
    names = {name for field in layout.fields for name in (field.name, *field.aliases)}
    if not (layout.repeated or layout.flat) and all(
        e.text.upper() in names for e in collector.entries
    ):
        return collector.entries
    report.warn(
        f"this header is passed over, and the rows are read as '{layout}'",
        collector.entries[0].place,
    )
    return None


def _joined(tables: Sequence[RowTable]) -> RowTable:
    names = list(tables[0]._values)
    return RowTable(
        {name: np.concatenate([table[name] for table in tables]) for name in names},
        {name: np.concatenate([table._cells[name] for table in tables]) for name in names},
        np.concatenate([table.places for table in tables]),
    )


def _flatten(rows: Rows) -> Rows:
    present = rows.places > 0
    steps = np.zeros(present.shape, int)
    steps[:, :1] = rows.steps[:, None]
    return Rows(rows.numbers[present, None], rows.places[present, None], steps[present], rows.words)


def _column_order(
    layout: Layout, entries: Sequence[Item] | None, repeats: int, report: Report
) -> list[Field]:
    if entries is None:
        return [*layout.columns, *list(layout.repeated) * repeats]
    if layout.repeated or layout.flat:
        raise InputError(f"these rows are always '{layout}'; remove ENTRIES", entries[0].place)
    fields = {field.name: field for field in layout.fields}
    words = field_words(layout.fields)
    names = [words.resolve(item.text, "a column here", item.place, report) for item in entries]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(f"ENTRIES names {name} twice", entries[index].place)
    for field in layout.columns:
        if field.default is REQUIRED and field.name not in names:
            raise InputError(f"ENTRIES must include {field.name}", entries[0].place)
    return [fields[name] for name in names]


def _convert(
    rows: Rows, layout: Layout, order: list[Field], report: Report
) -> tuple[RowTable, np.ndarray]:
    # One blank column beyond the last serves every field that ENTRIES leaves out.
    padding = ((0, 0), (0, max(0, len(order) - rows.places.shape[1]) + 1))
    numbers = np.pad(rows.numbers, padding, constant_values=np.nan)
    places = np.pad(rows.places, padding)
    form = layout if layout.repeated else " ".join(field.name for field in order).lower()
    sound = places[:, len(order)] == 0
    report_each(report, ~sound, places[:, len(order)], f"too many values for '{form}'")
    values: dict[str, np.ndarray] = {}
    cells: dict[str, np.ndarray] = {}
    for field in layout.fields:
        columns = [index for index, each in enumerate(order) if each is field] or [-1]
        own, typed = numbers[:, columns], places[:, columns]
        converted, faulty = _convert_cells(field, own, typed, rows.words, report)
        missing = np.zeros(len(sound), bool)
        if field.default is REQUIRED:
            missing = typed[:, 0] == 0
            if field in layout.repeated:
                missing |= ((typed == 0) & (cells.get(layout.repeated[0].name, typed) > 0)).any(1)
            text = f"this row lacks {field.name}; rows here are '{form}'"
            report_each(report, missing & sound, places[:, 0], text)
        sound &= ~faulty.any(axis=1) & ~missing
        pick = slice(None) if field in layout.repeated else 0
        values[field.name], cells[field.name] = converted[:, pick], typed[:, pick]
    return RowTable(values, cells, places[:, 0]), sound


def _convert_cells(
    field: Field, numbers: np.ndarray, places: np.ndarray, words: dict[int, Item], report: Report
) -> tuple[np.ndarray, np.ndarray]:
    """The values of one column and a mask of the faulty ones."""
    typed = places > 0
    default = None if field.default is REQUIRED else field.default

    def item(index: int) -> Item:
        place, number = int(places.flat[index]), float(numbers.flat[index])
        return words.get(place) or Item(f"{number:.12g}", place, number)

    reported = np.isin(places, [p for p, word in words.items() if word.text == FAULTY.text])
    if isinstance(field, Real):
        faulty = typed & ~field.accepts(numbers)
        report_each(
            report, faulty & ~reported, places, lambda i: field.complaint(repr(item(i).text))
        )
        whole = isinstance(field, Integer)
        blank = default if default is not None else 0 if whole else np.nan
        return np.where(typed & ~faulty, numbers, blank).astype(int if whole else float), faulty

    values = np.full(places.shape, default or "", dtype=object)
    faulty = typed.copy()
    labels = numbers.astype(object)
    worded = typed & np.isnan(numbers)
    labels[worded] = [words[place].text for place in places[worded].tolist()]
    for label in set(labels[typed & ~reported]):
        same = typed & (labels == label)
        with report.collecting():
            values[same] = field.convert(item(int(np.argmax(same))), report)
            faulty[same] = False
    return values, faulty


def _generate(table: RowTable, steps: np.ndarray, layout: Layout, leader: Field) -> RowTable:
    """Fill in the rows of each TO: the first column steps, the others are interpolated."""
    ends = np.flatnonzero(steps)
    if not isinstance(leader, Real):
        raise InputError(f"TO needs rows that start with a number, not with {leader.name}")
    spans = np.abs(table[leader.name][ends] - table[leader.name][ends - 1]) / np.abs(steps[ends])
    for end in ends[(spans != np.round(spans)) | (spans == 0)][:1]:
        first, last = table[leader.name][[end - 1, end]]
        raise InputError(
            f"steps of {abs(steps[end])} do not lead from {first:g} TO {last:g}", table.places[end]
        )
    if spans.sum() > MOST_GENERATED_ROWS:
        raise InputError(f"TO makes more than {MOST_GENERATED_ROWS} rows", table.places[ends[0]])
    counts = np.ones(len(table), int)
    counts[ends] = spans
    upper = np.repeat(np.arange(len(table)), counts)
    back = np.repeat(np.cumsum(counts), counts) - 1 - np.arange(len(upper))
    lower = np.where(back > 0, upper - 1, upper)
    generated = table.take(upper)
    for field in layout.fields:
        start, end = table[field.name][lower], table[field.name][upper]
        shape = (-1, *[1] * (end.ndim - 1))
        if isinstance(field, Real):
            between = end + (start - end) * back.reshape(shape) / counts[upper].reshape(shape)
            faulty = np.isnan(start) != np.isnan(end)
            if isinstance(field, Integer):
                faulty = between != np.round(between)
            if field.default is None or field.default is REQUIRED:
                faulty |= table.given(field.name)[lower] != table.given(field.name)[upper]
            generated._values[field.name] = between.astype(end.dtype)
            generated._cells[field.name] = np.where(
                generated.given(field.name),
                generated._cells[field.name],
                table._cells[field.name][lower],
            )
        else:
            faulty = start != end
        for row in np.nonzero(faulty)[0][:1]:
            raise InputError(
                f"TO cannot step {field.name} evenly between these two rows", generated.places[row]
            )
    return generated
