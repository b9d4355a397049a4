"""Text to records: lists of arguments, or blocks of numeric rows."""

import itertools
import re
from collections.abc import Iterator

from lark import Token, Tree

from solvia_py.deck.command import Argument
from solvia_py.deck.fields import Item
from solvia_py.deck.formulas import Parameters
from solvia_py.deck.grammar import parser
from solvia_py.deck.layouts import FAULTY
from solvia_py.deck.rows import NumericBlock, numeric_block
from solvia_py.diagnostics import InputError, Report

_STRAY = {
    "(": "this bracket is not closed on its line, or brackets nest more than 8 deep",
    ")": "this bracket was never opened",
    "=": "this '=' follows no parameter name",
}
_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2212", "-"))
_NO_BREAK_SPACES = ("\u00a0", "\u2009", "\u202f")


class Records:
    """The records of one file. They are made on demand, so that PARAMETER acts on later ones."""

    def __init__(self, text: str, start: int, parameters: Parameters, report: Report) -> None:
        self.text, self.start = text + "\n", start
        self.parameters, self.report = parameters, report

    def __iter__(self) -> Iterator[list[Argument] | NumericBlock]:
        for record in parser("deck").parse(self.text).children:
            if isinstance(record, Tree):
                self._check_separators(list(record.scan_values(lambda _: True)))
                yield list(self._arguments(record))
            else:
                yield from self._numeric_rows(record)

    def _numeric_rows(self, block: Token) -> Iterator[list[Argument] | NumericBlock]:
        place = self._place(block)
        if rows := numeric_block(block, place):
            yield rows
            return
        for line in re.finditer(r".+", block):
            fields = re.finditer(r"[^\s,]+", line[0])
            yield [
                Argument(None, self._value(f[0], place + line.start() + f.start())) for f in fields
            ]

    def _place(self, token: Token) -> int:
        return self.start + (token.start_pos or 0)

    def _arguments(self, record: Tree) -> Iterator[Argument]:
        """Made lazily: in PARAMETER, each value may use the ones before it."""
        for field in record.children:
            if isinstance(field, Token):
                yield Argument(None, self._item(field))
                continue
            name, *value = field.scan_values(lambda _: True)
            label = Item(name.translate(_MINUS_SIGNS), self._place(name))
            if not value:
                self.report.error(f"{name}= needs a value", label.place)
            item = self._item(value[0]) if value else FAULTY._replace(place=label.place)
            if name.startswith("$"):
                self.parameters.define(
                    name.upper(), item.text if item.number is None else item.number
                )
            yield Argument(label, item)

    def _item(self, token: Token) -> Item:
        place = self._place(token)
        if token.type == "STRING":
            return Item(token[1:-1].replace(token[0] * 2, token[0]), place, quoted=True)
        if token.type == "STRAY":
            self.report.error(_STRAY.get(token[0], "this quote is never closed"), place)
            return FAULTY._replace(place=place)
        return self._value(token.translate(_MINUS_SIGNS), place)

    def _value(self, text: str, place: int) -> Item:
        with self.report.collecting(place):
            if text.startswith("*"):
                raise InputError("a comment needs a line of its own; a product goes in brackets")
            value = self.parameters.value_of(text)
            if isinstance(value, str):
                return Item(value, place)
            return Item(f"{value:.15g}" if "$" in text or "(" in text else text, place, value)
        return FAULTY._replace(place=place)

    def _check_separators(self, tokens: list[Token]) -> None:
        """Refuse what would otherwise be misread: 1,5 for 1.5, an empty field, $L/2."""
        pairs = itertools.pairwise(tokens)
        gaps = [(a, self.text[a.end_pos : b.start_pos], b) for a, b in pairs]
        numeric = [(a, gap, b) for a, gap, b in gaps if a[-1] in ".0123456789" and b[0].isdigit()]
        blanks = {gap for _, gap, _ in numeric if gap.strip(",") and "\n" not in gap}
        for before, gap, after in gaps:
            if re.match(r"[ \t]*,[ \t]*,", gap):
                self.report.error("a field is empty; give a value", self._place(after) - 1)
            elif gap in _NO_BREAK_SPACES and len(blanks) > 1 and re.match(r"\d{3}\b", after):
                text = f"'{before} {after}' may be one number or two; remove the no-break space"
                self.report.error(text, self._place(before))
            elif gap == "," and before.lstrip("+-\u2212").isdigit() and after[0].isdigit():
                named = self.text[: before.start_pos][-1:] == "="
                if blanks or named:
                    self.report.error(
                        f"'{before},{after}' looks like a decimal comma; write {before}.{after}, "
                        "or put a blank between two values",
                        self._place(before),
                    )
        last = tokens[-1]
        if following := re.match(
            r"/([0-9.$(][^\s/]*)", self.text[last.end_pos : (last.end_pos or 0) + 40]
        ):
            joined = f"{last}/{following[1]}"
            is_name = re.match(r"\d?[A-DF-Za-df-z][^$(]*$", joined)
            remedy = (
                f"write '{joined}' if it is a name" if is_name else f"write ({joined}) to divide"
            )
            remedy += ", or put a blank before the '/'"
            if set("$(") & set(last + following[1]):
                self.report.error(f"'/' ends a record; {remedy}", self._place(last))
            elif last.type == "FIELD" and last[-1] in ".0123456789":
                self.report.warn(f"'/' ends the record here; {remedy}", self._place(last))
