"""Tables as text, CSV or JSON."""

import csv
import json
import re
from typing import TextIO

import numpy as np

from solvia_py.output.scales import ROUND_OFF
from solvia_py.output.table import Table

DIGITS = 6


class Renderer:
    """Writes any number of tables to one stream."""

    def __init__(self, stream: TextIO) -> None:
        self.stream, self.count = stream, 0

    def add(self, table: Table) -> None:
        self.stream.write(self.separator() if self.count else "")
        self.write(table)
        self.count += 1

    def separator(self) -> str:
        return "\n"

    def write(self, table: Table) -> None:
        raise NotImplementedError

    def close(self) -> None:
        self.stream.flush()


class Text(Renderer):
    def write(self, table: Table) -> None:
        columns = []
        for name, values in table.columns.items():
            cells = [name, *text_cells(values, table.scales.get(name))]
            width = max(map(len, cells))
            align = str.ljust if values.dtype.kind in "OU" else str.rjust
            columns.append([align(cell, width) for cell in cells])
        lines = ("  ".join(row).rstrip() for row in zip(*columns, strict=True))
        self.stream.write("\n".join([table.title, *lines]) + "\n")


def text_cells(values: np.ndarray, scale: float | None) -> list[str]:
    """Results line up in one format; labels such as TIME are as short as they can be."""
    if values.dtype.kind != "f":
        return [str(value) for value in values.tolist()]
    if scale is None:
        return ["" if value != value else f"{value + 0:.7g}" for value in values.tolist()]
    with np.errstate(all="ignore"):
        # The last digit shown is worth at least the round-off.
        places = np.floor(np.log10(np.abs(values)) + 1e-6) - np.ceil(
            np.log10(ROUND_OFF * scale) - 1e-3
        )
    places = np.nan_to_num(places, nan=-1).clip(-1, DIGITS - 1).astype(int)
    return list(map(_digits, values.tolist(), places.tolist()))


def _digits(value: float, places: int) -> str:
    if value != value or places < 0:
        return "" if value != value else "0"
    # Rounding twice sends an exact half, such as 1.953125, the same way whatever the round-off.
    return f"{float(f'{value:.{places + 2}E}'):.{places}E}"


def _rows(table: Table) -> zip:
    columns = []
    for name, values in table.columns.items():
        cells = values.tolist()
        if values.dtype.kind == "f":
            cells = [value + 0 if np.isfinite(value) else None for value in cells]
            if name not in table.scales:
                cells = [
                    int(v) if v is not None and v.is_integer() and abs(v) < 1e15 else v
                    for v in cells
                ]
        columns.append(cells)
    return zip(*columns, strict=True)


class Csv(Renderer):
    def write(self, table: Table) -> None:
        writer = csv.writer(self.stream, lineterminator="\n")
        texts = {n: c for n, c in table.columns.items() if c.dtype.kind in "OU"}
        texts = {n: np.array(list(map(_inert, c.tolist())), object) for n, c in texts.items()}
        writer.writerow(map(_inert, table.columns))
        writer.writerows(_rows(Table(table.title, table.columns | texts, table.scales)))


def _inert(cell: object) -> object:
    """A spreadsheet takes text that starts like a formula for one, unless it has an apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[-=+@]|[\t\r]", cell) else cell


class Json(Renderer):
    """One document: a list of {"title", "columns", "rows"}."""

    def separator(self) -> str:
        return ",\n"

    def write(self, table: Table) -> None:
        content = {"title": table.title, "columns": list(table.columns), "rows": list(_rows(table))}
        self.stream.write(("" if self.count else "[") + json.dumps(content))

    def close(self) -> None:
        self.stream.write("]\n" if self.count else "[]\n")
        super().close()


RENDERERS = {"text": Text, "csv": Csv, "json": Json}
