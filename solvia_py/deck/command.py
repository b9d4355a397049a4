"""A command as its handler sees it: checked values, rows and places."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from solvia_py.deck.fields import REQUIRED, Field, Item, field_words
from solvia_py.deck.formulas import Parameters
from solvia_py.deck.layouts import FAULTY, Layout, RowTable, read_table
from solvia_py.deck.rows import RowCollector
from solvia_py.deck.vocabulary import Declaration, Vocabulary
from solvia_py.diagnostics import AlreadyReported, InputError, Report, listing


class Argument(NamedTuple):
    name: Item | None
    value: Item


class Command:
    """`command["E"]` is the value of E=, or its default; `"E" in command` tells if it was typed."""

    def __init__(self, declaration: Declaration, place: int, report: Report) -> None:
        self.declaration, self.place, self.report = declaration, place, report
        self.name, self.variant = declaration.name, declaration.variant
        self.title = f"{self.name} {self.variant}".strip()
        self.selectors: dict[str, Item] = {}
        self.collectors = [RowCollector()]
        self.parameters = Parameters()  # the $parameters as they stood at this command
        self.folder = ""  # of the file that holds this command
        self.faulty = False  # its errors are reported, and it will not be carried out
        self.rejected_rows: set[int] = set()  # leading numbers of rows that had errors
        self._fields = {field.name: field for field in declaration.parameters}
        self._values: dict[str, Any] = {}
        self._places: dict[str, int] = {}
        self._unread: set[str] = set()
        self._rows_read = False

    def __getitem__(self, name: str) -> Any:
        self._unread.discard(name)
        return self._values.get(name, self._fields[name].default)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def get(self, name: str, fallback: Any = None) -> Any:
        """The value if it was typed, whether or not this command has such a parameter."""
        return self[name] if name in self._values else fallback

    def given(self, *names: str) -> dict[str, Any]:
        """Those of the named parameters that were typed, or all that were."""
        return {name: self[name] for name in names or list(self._values) if name in self}

    def place_of(self, name: str) -> int:
        return self._places.get(name, self.place)

    def error(self, text: str, name: str = "") -> InputError:
        """An error to raise, pointing at a parameter or else at the command."""
        return InputError(text, self.place_of(name))

    @property
    def has_rows(self) -> bool:
        return any(collector.count for collector in self.collectors)

    def table(self, layout: Layout | None = None, may_be_empty: bool = False) -> RowTable:
        """The rows, read with the declared layout or the given one. Faulty rows are reported."""
        layout = layout or self.declaration.layouts[0]
        self._rows_read = True
        if not self.has_rows and not may_be_empty:
            raise self.error(f"{self.title} needs rows of '{layout}'")
        used = [each for each in self.collectors if each.count] or self.collectors[:1]
        table, self.rejected_rows = read_table(used, layout, self.report)
        if self.has_rows and not len(table):
            raise AlreadyReported
        return table

    def run(self, target: Any) -> Any:
        """Call the handlers, then report whatever they did not read: nothing is ignored."""
        results = [handler(target, self) for handler in self.declaration.handlers]
        if self.has_rows and not self._rows_read:
            first = next(each for each in self.collectors if each.count).rows().places[0, 0]
            raise InputError(f"{self.title} takes no rows here", first)
        for name in sorted(self._unread):
            self.report.warn(f"{name} has no effect in this {self.title}", self.place_of(name))
        return next((result for result in results if result is not None), None)

    def bind(self, arguments: Sequence[Argument]) -> None:
        """Give each argument to its parameter; one without a name takes the next in order."""
        positional = self.declaration.positional
        errors, slot = self.report.error_count, 0
        mentioned: set[str] = set()
        unknown = False
        for name, value in arguments:
            with self.report.collecting(value.place):
                if name and self._is_selector(name):
                    if self.selectors.setdefault(name.text.upper(), value) is not value:
                        raise InputError(f"{name.text} is given twice", name.place)
                    continue
                was_unknown, unknown = unknown, True
                field = self._field_named(name) if name else self._field_in(slot, value)
                unknown = was_unknown
                slot = positional.index(field) + 1 if field in positional else len(positional)
                if field.name in mentioned:
                    raise InputError(f"{field.name} is given twice", (name or value).place)
                mentioned.add(field.name)
                self._set(field, value)
        for other, choice in [self._fields[name].implies for name in self._values]:
            if choice in getattr(self._fields.get(other), "options", ()):
                self._values.setdefault(other, choice)
        missing = [
            n for n, f in self._fields.items() if f.default is REQUIRED and n not in mentioned
        ]
        if missing and not unknown:
            wanted = listing("its number" if name == "N" else f"{name}=" for name in missing)
            self.report.error(f"{self.title} needs {wanted}", self.place)
        self.faulty = self.report.error_count > errors

    def _is_selector(self, name: Item) -> bool:
        """One letter is a column, such as S or T, rather than an abbreviation."""
        own = field_words(self.declaration.parameters).candidates
        return self.declaration.selectors and (len(name.text) == 1 or not own(name.text))

    def _field_named(self, name: Item) -> Field:
        # The number is always positional, so that N=, NU= and NAME= never compete with it.
        fields = self.declaration.parameters[self.declaration.numbered :]
        what = f"a parameter of {self.title}"
        return self._fields[field_words(fields).resolve(name.text, what, name.place, self.report)]

    def _field_in(self, slot: int, value: Item) -> Field:
        if slot < len(self.declaration.positional):
            return self.declaration.positional[slot]
        remedy = "; rows go on the next line or after '/'" * bool(self.declaration.layouts)
        raise InputError(f"'{value.text}' is one value too many for {self.title}{remedy}")

    def _set(self, field: Field, value: Item) -> None:
        if value.text == FAULTY.text and not value.quoted:
            raise AlreadyReported
        self._values[field.name] = field.convert(value, self.report)
        self._places[field.name] = value.place
        if not field.no_effect:
            self._unread.add(field.name)


def choose_form(
    vocabulary: Vocabulary, name: str, arguments: list[Argument], place: int, report: Report
) -> Declaration:
    """The form of a command that its arguments ask for; the word that says so is removed."""
    forms = vocabulary.commands[name]
    if list(forms) == [""]:
        return forms[""]
    words = vocabulary.variant_words(name)
    default = next((each for key, each in forms.items() if each.default or not key), None)
    for index, (label, value) in enumerate(arguments[:2]):
        if label is None and value.number is None and value.text:
            variant = words.resolve(value.text, f"a kind of {name}", value.place, report)
            del arguments[index]
            return forms[variant]
        if label:
            break
    if default is None:
        raise InputError(f"{name} needs its kind: {listing(words.names, 20, 'or')}", place)
    return default
