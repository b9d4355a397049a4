"""From the text of decks to commands: a new deck, and those stored that DATABASE OPEN inherits."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from solvia_py.deck.command import Command
from solvia_py.deck.formulas import Parameters
from solvia_py.deck.languages import PRE
from solvia_py.deck.reader import Reader
from solvia_py.deck.text import read_text
from solvia_py.diagnostics import Report
from solvia_py.pre.exchange.attachments import Attachments, read_attachment
from solvia_py.store.database import Deck

GEOSTAR_SUFFIXES = (".geo", ".gfm", ".ses", ".cos")


class EarlierRuns:
    """The runs of the database that came before the present model was begun."""

    database, count = Path(), 0


class Reading:
    def __init__(self, report: Report) -> None:
        self.report, self.parameters, self.attachments = report, Parameters(), Attachments()
        self.commands: list[Command] = []
        self.earlier_runs = 0  # before the last DATABASE OPEN MODEL=NEW
        self._decks = 0

    def read(
        self,
        name: str,
        text: str,
        defines: Mapping[str, str],
        stored: Callable[[Path], str] | None = None,
    ) -> None:
        """`stored` gives the files that the deck names, in turn, in place of the disk."""
        self.parameters.overridden.clear()
        for key, value in defines.items():
            with self.report.collecting():
                self.parameters.override(key, value)
        if Path(name).suffix.lower() in GEOSTAR_SUFFIXES:
            from solvia_py.pre.exchange import geostar

            commands = geostar.read(name, text, self.report)
        else:
            reader = Reader(PRE, self.report, self.parameters, stored or read_text)
            commands = reader.read(name, text)
        self.attachments.fetch(commands, self.report, stored or read_attachment)
        if any(each.name == "DATABASE" and each.get("MODEL") == "NEW" for each in commands):
            self.commands, self.earlier_runs = [], self._decks
        self.commands += commands
        self._decks += 1

    def replay(self, decks: Iterable[Deck]) -> None:
        """Read stored decks again, so that lines, zones and parameters all carry over."""
        for deck in decks:
            (name, text), *rest = deck.files
            texts = iter([text for _, text in rest])
            self.read(name, text, deck.defines, lambda _, texts=texts: next(texts))  # type: ignore[misc]
        # Their plots and listings were made when they ran.
        self.commands = [
            each for each in self.commands if each.name not in ("MESH", "PLOT", "LIST")
        ]
