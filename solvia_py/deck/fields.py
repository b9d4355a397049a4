"""The types of a command's parameters and of the columns of its rows."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from solvia_py.deck.words import Words
from solvia_py.diagnostics import InputError, Report

LARGEST_INTEGER = 2**31 - 1
LARGEST_NUMBER = 1e50  # far beyond any units, and safe to raise to the sixth power
SMALLEST_NUMBER = 1e-50  # of a value that must be above 0
REQUIRED: Any = object()


class Item(NamedTuple):
    """One value as typed, after its $parameters were put in."""

    text: str
    place: int
    number: float | None = None
    quoted: bool = False


class Field:
    """A named value. It is required unless it has a default, which may be None.

    `no_effect` declares an option of SOLVIA's that is accepted and has no meaning here. Typing a
    field that `implies` a choice of another makes that choice the default, where it is offered.
    """

    kind = "text"

    def __init__(
        self,
        name: str,
        help: str = "",
        default: Any = REQUIRED,
        *,
        aliases: Collection[str] = (),
        no_effect: bool = False,
        implies: tuple[str, str] = ("", ""),
    ) -> None:
        self.implies = implies
        self.name, self.help, self.aliases, self.no_effect = name, help, aliases, no_effect
        self.default = None if no_effect and default is REQUIRED else default

    def convert(self, item: Item, report: Report) -> Any:
        return item.text


class Text(Field):
    """A title or a file name, with its case kept."""


class Name(Field):
    """The name of a zone, a line or a view, in any case."""

    kind = "name"

    def convert(self, item: Item, report: Report) -> str:
        return item.text.upper()


class Real(Field):
    kind = "number"

    def __init__(
        self,
        name: str,
        help: str = "",
        default: Any = REQUIRED,
        *,
        above: float | None = None,
        least: float | None = None,
        below: float | None = None,
        most: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(name, help, default, **options)
        limits = (
            ("above", np.greater, above),
            ("at least", np.greater_equal, least),
            ("below", np.less, below),
            ("at most", np.less_equal, most),
        )
        self._floor = SMALLEST_NUMBER if above == 0 else -LARGEST_NUMBER
        self._limits = [(text, test, bound) for text, test, bound in limits if bound is not None]

    def accepts(self, values: Any) -> Any:
        accepted = (np.abs(values) <= LARGEST_NUMBER) & (values >= self._floor)
        for _, compare, bound in self._limits:
            accepted = accepted & compare(values, bound)
        return accepted

    def complaint(self, found: str) -> str:
        limits = " and ".join(f"{words} {bound:.12g}" for words, _, bound in self._limits)
        text = f"{self.name} must be a {self.kind}{' ' * bool(limits)}{limits}, not {found}"
        if re.search(r"[Ee][-+]?([5-9]\d|\d{3})", found):
            return f"{text}; sizes run from {SMALLEST_NUMBER:g} to {LARGEST_NUMBER:g}"
        if re.search(r"\d,\d", found):
            return f"{text}; write a decimal comma as a point, and no comma between thousands"
        return f"{text}; separate values with blanks or commas" if ";" in found else text

    def convert(self, item: Item, report: Report) -> Any:
        if item.number is None or not self.accepts(item.number):
            raise InputError(self.complaint(f"'{item.text}'"), item.place)
        return item.number


class Integer(Real):
    """A whole number: from 1 up, unless `least` says otherwise."""

    kind = "whole number"

    def __init__(
        self,
        name: str,
        help: str = "",
        default: Any = REQUIRED,
        *,
        least: int | None = 1,
        **options: Any,
    ) -> None:
        super().__init__(name, help, default, least=least, **options)

    def accepts(self, values: Any) -> Any:
        whole = (np.round(values) == values) & (np.abs(values) <= LARGEST_INTEGER)
        return whole & super().accepts(values)

    def complaint(self, found: str) -> str:
        large = sum(map(str.isdigit, found)) >= len(str(LARGEST_INTEGER)) and "." not in found
        return super().complaint(found) + f" (the largest is {LARGEST_INTEGER})" * large

    def convert(self, item: Item, report: Report) -> int:
        return int(super().convert(item, report))


class Choice(Field):
    """One word out of several. `options` may be a registry that other modules add to."""

    def __init__(
        self,
        name: str,
        options: str | Collection[str],
        help: str = "",
        default: Any = REQUIRED,
        *,
        synonyms: Mapping[str, str] | None = None,
        **more: Any,
    ) -> None:
        super().__init__(name, help, default, **more)
        self.options = options.split() if isinstance(options, str) else options
        self.synonyms = synonyms

    def words(self) -> Words:
        return Words(self.options, self.synonyms)

    def convert(self, item: Item, report: Report) -> Any:
        typed = item.text if item.number is None else f"{item.number:.12g}"
        return self.words().resolve(typed, f"a value of {self.name}", item.place, report)


class Flag(Choice):
    def __init__(self, name: str, help: str = "", default: Any = False, **more: Any) -> None:
        super().__init__(name, "YES NO", help, default, **more)

    def convert(self, item: Item, report: Report) -> bool:
        return bool(super().convert(item, report) == "YES")


class Directions(Field):
    """Digits 1 to 6 in any order, for X Y Z RX RY RZ; converted to sorted indices from 0."""

    kind = "digits 1-6"

    def convert(self, item: Item, report: Report) -> tuple[int, ...]:
        if not item.text or set(item.text) - set("123456"):
            raise InputError(
                f"{self.name} takes digits from 1 to 6 (X Y Z RX RY RZ), not '{item.text}'",
                item.place,
            )
        return tuple(sorted({int(digit) - 1 for digit in item.text}))


class Code(Field):
    """Six digits for X Y Z RX RY RZ, where 1 is fixed and 0 is free."""

    kind = "six digits"

    def convert(self, item: Item, report: Report) -> tuple[bool, ...]:
        if len(item.text) != 6 or set(item.text) - set("01"):
            raise InputError(
                f"{self.name} takes six digits, 1 (fixed) or 0 (free) for each of X Y Z RX RY RZ, "
                f"not '{item.text}'",
                item.place,
            )
        return tuple(digit == "1" for digit in item.text)


class Value(Field):
    """A number or a word."""

    kind = "number or word"

    def convert(self, item: Item, report: Report) -> float | str:
        return item.text if item.number is None else item.number


def field_words(fields: Collection[Field]) -> Words:
    aliases = {alias: field.name for field in fields for alias in field.aliases}
    return Words((field.name for field in fields), aliases)
