"""Records to Commands. Carries out READ, PARAMETER, ENTRIES, TO and END."""

import re
from collections.abc import Callable
from pathlib import Path

from solvia_py.deck.command import Argument, Command, choose_form
from solvia_py.deck.fields import Choice, Integer, Item
from solvia_py.deck.formulas import Parameters
from solvia_py.deck.layouts import FAULTY
from solvia_py.deck.rows import NumericBlock, RowCollector
from solvia_py.deck.spreadsheet import as_sheet
from solvia_py.deck.syntax import Records
from solvia_py.deck.text import LONGEST_LINE, find_file, overlong_line, read_text
from solvia_py.deck.vocabulary import Declaration, Vocabulary
from solvia_py.deck.words import spelling
from solvia_py.diagnostics import AlreadyReported, InputError, Report

DEEPEST_READ = 20
MOST_FILES = 10_000
_STEP = Integer("STEP", least=None)


class Reader:
    """Reads decks or scripts of one language. `load` gives the text of a file that READ names."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        report: Report,
        parameters: Parameters,
        load: Callable[[Path], str] = read_text,
    ) -> None:
        self.vocabulary, self.report = vocabulary, report
        self.parameters, self.load = parameters, load
        self.ended = False
        self._words = vocabulary.words()
        self._commands: list[Command] = []
        self._open: Command | None = None  # the command that takes the next rows
        self._to_place = 0
        self._files: list[Path] = []

    def read(self, name: str, text: str) -> list[Command]:
        """All commands of a text. Those with errors are reported and marked as faulty."""
        self._commands, self.ended = [], False
        with self.report.collecting():
            self._read_file(name, text)
        self._close()
        return self._commands

    def _read_file(self, name: str, text: str) -> None:
        start = self.report.sources.add(name, text)
        if (offset := overlong_line(text)) is not None:
            raise InputError(f"this line is over {LONGEST_LINE} characters long", start + offset)
        if self._files and self._open:
            text, header = as_sheet(text, start)
            if header:
                named = self._open.collectors[-1].entries
                self._open.collectors.append(RowCollector(named or header, is_header=not named))
        self._files.append(Path(name))
        for record in Records(text, start, self.parameters, self.report):
            if isinstance(record, NumericBlock):
                place = int(record.places[0])
            else:
                place = (record[0].name or record[0].value).place
            if self.ended:
                self._warn_of_rest(text[place - start :], place)
                break
            with self.report.collecting(place):
                if isinstance(record, NumericBlock):
                    self._collector().add_block(record)
                else:
                    self._take(record, place)
        self._files.pop()
        self.ended &= not self._files

    def _warn_of_rest(self, rest: str, place: int) -> None:
        """Notes may follow END, but a script must not pass because its CHECKs went unread."""
        check = re.search(r"(?im)^[ \t]*(CHECK)[ \t]+\w+=", rest)
        if check and "CHECK" in self.vocabulary.commands:
            text = "this CHECK follows END, so it would never be judged; remove one of them"
            self.report.error(text, place + check.start(1))
        else:
            self.report.warn("this follows END and is not read", place)

    def _take(self, record: list[Argument], place: int) -> None:
        label, first = record[0]
        if label:
            self._begin(Command(Declaration("?", ""), place, self.report)).faulty = True
            raise InputError(
                f"{label.text}= belongs to no command; to continue one, end its line with a comma"
            )
        is_row = first.number is not None or first.quoted or first.text == FAULTY.text
        is_row = is_row or first.text.upper() in ("TO", "STEP") or first.text[0] in "+-.0123456789"
        if is_row or self._is_worded_row(record):
            self._add_rows(record)
            return
        try:
            what = f"a {self.vocabulary.name} command"
            name = self._words.resolve(first.text, what, place, self.report)
            arguments = record[1:]
            declaration = choose_form(self.vocabulary, name, arguments, place, self.report)
        except InputError:
            # A stand-in takes the rows, and tells the builder what failed to be defined.
            stand_in = [*self._words.candidates(first.text), "?"][0]
            self._begin(Command(Declaration(stand_in, ""), place, self.report)).faulty = True
            raise
        if name == "PARAMETER":
            self._check_definitions(arguments, place)
        elif name == "ENTRIES":
            self._name_columns(arguments)
        else:
            self._add_command(Command(declaration, place, self.report), arguments)

    def _is_worded_row(self, record: list[Argument]) -> bool:
        """As in `Z -5`: a word that the open command's rows take, and then only numbers."""
        if not self._open or any(name or value.number is None for name, value in record[1:]):
            return False
        word, layouts = spelling(record[0].value.text), self._open.declaration.layouts
        choices = [f for layout in layouts for f in layout.columns if isinstance(f, Choice)]
        taken = {spelling(option) for each in choices for option in each.options}
        return word in taken and word not in map(spelling, self._words.names)

    def _add_command(self, command: Command, arguments: list[Argument]) -> None:
        command.bind(arguments)
        command.parameters.values = dict(self.parameters.values)
        command.parameters.mentioned = self.parameters.mentioned
        command.folder = str(self._files[-1].parent)
        if command.name not in ("READ", "END"):
            self._begin(command)
        elif command.faulty:
            raise AlreadyReported
        elif command.name == "END":
            self._close()
            self.ended = not command["WHAT"]
        else:
            self._include(command.folder, command["FILENAME"])

    def _include(self, folder: str, name: str) -> None:
        try:
            path = find_file(Path(folder), name)
            if len(self.report.sources.files) > MOST_FILES:
                raise InputError(f"READ is used more than {MOST_FILES} times")
            if path in self._files or len(self._files) > DEEPEST_READ:
                raise InputError(f"{path} reads itself, or READ nests over {DEEPEST_READ} deep")
            self._read_file(str(path), self.load(path))
        except InputError:
            if self._open:
                self._open.faulty = True
            raise

    def _begin(self, command: Command) -> Command:
        self._close()
        self._open = command
        self._commands.append(command)
        return command

    def _close(self) -> None:
        if self._open and any(each.pending_step for each in self._open.collectors):
            self.report.error("TO needs a row after it", self._to_place)
        self._open = None

    def _collector(self) -> RowCollector:
        if self._open is None:
            self._open = Command(Declaration("?", ""), 0, self.report)
            raise InputError("this row follows no command")
        return self._open.collectors[-1]

    def _check_definitions(self, arguments: list[Argument], place: int) -> None:
        """The values were stored as the record was read."""
        if not arguments:
            raise InputError("PARAMETER needs $NAME=value", place)
        for name, value in arguments:
            if not name or not re.fullmatch(r"\$[A-Za-z][A-Za-z0-9_]*", name.text):
                self.report.error(
                    "PARAMETER takes $NAME=value; a formula with blanks or '/' goes in brackets",
                    (name or value).place,
                )

    def _name_columns(self, arguments: list[Argument]) -> None:
        self._collector()
        if not arguments or any(name for name, _ in arguments):
            raise InputError("ENTRIES takes the names of columns, as in ENTRIES NODE X Y")
        assert self._open
        self._open.collectors.append(RowCollector([value for _, value in arguments]))

    def _add_rows(self, record: list[Argument]) -> None:
        """Split a record at each `[STEP n] TO`."""
        collector = self._collector()
        for name, _ in record:
            if name:
                raise InputError(f"{name.text}= cannot stand in a row", name.place)
        items = iter(value for _, value in record)
        row: list[Item] = []
        for item in items:
            word = "" if item.quoted else item.text.upper()
            if word not in ("TO", "STEP"):
                row.append(item)
                continue
            step = 1
            if word == "STEP":
                step = _STEP.convert(next(items, item), self.report)
                if not step or next(items, item).text.upper() != "TO":
                    raise InputError("write 'STEP n TO', with n other than 0", item.place)
            if row:
                collector.add_row(row)
            if not collector.count or collector.pending_step:
                raise InputError("TO needs a row before it", item.place)
            row, collector.pending_step, self._to_place = [], step, item.place
        if row:
            collector.add_row(row)
