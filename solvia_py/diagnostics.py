"""Errors and warnings that point into a deck.

A *place* is one integer: the offset of a character among all the files read so far, counted from
1. It costs nothing to keep one per node or element, and it yields file, line and column. 0 means
no place.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

CHECK_FAILED, BAD_INPUT, UNSOLVABLE = 1, 2, 3
SHOWN_LINE_WIDTH = 160


class Problem(Exception):
    """Something that the user must put right."""

    status = BAD_INPUT

    def __init__(self, text: str, place: int = 0) -> None:
        super().__init__(text)
        self.text, self.place = text, int(place)


class InputError(Problem):
    """The deck, the script or the command line is wrong."""


class Unsolvable(Problem):
    """The model is well formed but has no trustworthy solution."""

    status = UNSOLVABLE


class AlreadyReported(Exception):
    """Abandons a step whose cause is in the report, so that one fault gives one message."""


class Stopped(Exception):
    """Ends a command once its errors have been shown."""

    def __init__(self, status: int) -> None:
        super().__init__(f"stopped with status {status}")
        self.status = status


class Location(NamedTuple):
    file: str
    line: int
    column: int
    text: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


class Sources:
    """The files read so far, which turn a place into a location."""

    def __init__(self) -> None:
        self.files: list[tuple[str, str]] = []
        self._starts = [1]

    def add(self, name: str, text: str) -> int:
        """Register a file and return the place of its first character."""
        self.files.append((name, text))
        self._starts.append(self._starts[-1] + len(text) + 1)
        return self._starts[-2]

    def locate(self, place: int) -> Location | None:
        if not 0 < place < self._starts[-1]:
            return None
        index = bisect_right(self._starts, place) - 1
        name, text = self.files[index]
        offset = place - self._starts[index]
        start, end = text.rfind("\n", 0, offset) + 1, text.find("\n", offset)
        line = text[start : end if end >= 0 else None]
        return Location(name, text.count("\n", 0, offset) + 1, offset - start + 1, line)


class Message(NamedTuple):
    severity: str
    text: str
    place: int = 0


class Report:
    """Collects the messages of one command and shows them in deck order."""

    def __init__(self, show: Callable[[str], None] = lambda _: None, strict: bool = False) -> None:
        self.show, self.strict = show, strict
        self.sources = Sources()
        self.messages: list[Message] = []
        self.status = 0
        self.error_count = 0
        self.known: set[Message] = set()  # shown by an earlier command, so not again
        self._seen: set[Message] = set()
        self._shown = 0

    def error(self, text: str, place: int = 0, status: int = BAD_INPUT) -> None:
        self.status = self.status or status
        self.error_count += 1
        self._add(Message("error", text, int(place)))

    def warn(self, text: str, place: int = 0) -> None:
        """Report something doubtful; under --strict it ends the command like an error."""
        if self.strict:
            self.status = self.status or BAD_INPUT
        self._add(Message("error" if self.strict else "warning", text, int(place)))

    def note(self, text: str, place: int = 0) -> None:
        self._add(Message("note", text, int(place)))

    def _add(self, message: Message) -> None:
        if message not in self._seen:
            self._seen.add(message)
            self.messages.append(message)

    @contextmanager
    def collecting(self, place: int = 0) -> Iterator[None]:
        """Record a problem raised in the block, at `place` if it has none, and carry on."""
        try:
            yield
        except Problem as problem:
            self.error(problem.text, problem.place or place, problem.status)
        except ArithmeticError:
            self.error("the numbers here are too large or too small to compute with", place)
        except AlreadyReported:
            self.error_count += 1

    def format(self, message: Message) -> str:
        location = self.sources.locate(message.place)
        if location is None:
            return f"fea: {message.severity}: {message.text}"
        first = max(0, location.column - SHOWN_LINE_WIDTH // 2)
        first = first if len(location.text) > SHOWN_LINE_WIDTH else 0
        line = location.text[first : first + SHOWN_LINE_WIDTH].replace("\t", " ")
        line = "".join(letter if letter.isprintable() else "?" for letter in line)
        caret = " " * (location.column - 1 - first) + "^"
        return f"{location}: {message.severity}: {message.text}\n    {line}\n    {caret}"

    def flush(self) -> None:
        pending, self._shown = self.messages[self._shown :], len(self.messages)
        for message in sorted(pending, key=lambda each: (each.place == 0, each.place)):
            if message not in self.known:
                self.show(self.format(message))

    def stop_on_errors(self) -> None:
        self.flush()
        if self.status:
            raise Stopped(self.status)


def counted(number: int, noun: str) -> str:
    """'1 node', or '2 nodes'."""
    return f"{number} {noun}{'s' * (number != 1)}"


def listing(items: Iterable[object], most: int = 8, last: str = "and") -> str:
    """Join items for a message: '1, 2 and 3', or '1, 2 and 40 more'."""
    words = [str(item) for item in items]
    if len(words) > most:
        return f"{', '.join(words[:most])} {last} {len(words) - most} more"
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
