"""Rows that a spreadsheet saved: a rectangle of cells, perhaps quoted, padded or headed."""

import re
from typing import NamedTuple

from solvia_py.deck.fields import Item
from solvia_py.diagnostics import InputError

_EXCEL_HINT = re.compile(r"\Asep=.$", re.MULTILINE)
_LINE = re.compile(r"^(?![ \t]*\*).*\S.*$", re.MULTILINE)


class Sheet(NamedTuple):
    text: str  # as the deck language would have it, with every value at its old offset
    header: list[Item] | None = None


def _blank(found: re.Match[str]) -> str:
    return " " * len(found[0])


def as_sheet(text: str, start: int) -> Sheet:
    """Any text that is no such rectangle comes back unchanged. `start` is its first place."""
    plain = _EXCEL_HINT.sub(_blank, text)
    lines = list(_LINE.finditer(plain))
    delimiter = next((each for each in ";\t," if _is_rectangle(lines, each)), None)
    if delimiter is None:
        return Sheet(text)
    header = None
    if not _starts_with_number(lines[0][0]) and lines[0][0].strip(delimiter):
        cells = re.finditer(f'[^{delimiter}"]+', lines[0][0])
        header = [Item(c[0].strip(), start + lines[0].start() + c.start()) for c in cells]
        plain = plain[: lines[0].start()] + _blank(lines[0]) + plain[lines[0].end() :]
        lines = lines[1:]
    if delimiter != ",":
        _refuse_gaps(lines, delimiter, start)
    # A quoted comma stays quoted, so that a decimal comma is not taken for a separator.
    plain = re.sub(r'"([-+.\w]*)"', r" \1 ", plain) if '"' in plain else plain
    plain = re.sub(r"[,;][,; ]*$", _blank, plain, flags=re.MULTILINE)
    return Sheet(plain.replace(";", " "), header)


def _starts_with_number(line: str) -> bool:
    return bool(re.match(r'[ "]*[-+\u2212]?[.0-9$]', line))


def _is_rectangle(lines: list[re.Match[str]], delimiter: str) -> bool:
    """As many cells in each line, and below the first only rows with no blanks inside a cell."""
    count = lines[0][0].count(delimiter) if lines else 0
    body = [line[0] for line in lines[1:] if line[0].strip(delimiter)]
    return (
        count > 0
        and all(line[0].count(delimiter) == count for line in lines)
        and all(map(_starts_with_number, body or [lines[0][0]]))
        and not re.search(rf"[^\s{delimiter}] +[^\s{delimiter}]", "\n".join(body))
    )


def _refuse_gaps(lines: list[re.Match[str]], delimiter: str, start: int) -> None:
    """An empty cell would shift those after it. A column that is all empty only aligns."""
    rows = [[bool(cell.strip(' "')) for cell in line[0].split(delimiter)] for line in lines]
    used = [any(column) for column in zip(*rows, strict=True)]
    for line, row in zip(lines, rows, strict=True):
        filled = [cell for cell, counts in zip(row, used, strict=True) if counts]
        if filled != sorted(filled, reverse=True):
            raise InputError("a cell of this row is empty; give a value", start + line.start())
