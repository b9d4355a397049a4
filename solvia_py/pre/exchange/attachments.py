"""The files that IMPORT names. They are stored with the deck, so DATABASE OPEN needs no copy."""

import base64
from collections.abc import Callable, Iterable
from pathlib import Path

from solvia_py.deck.command import Command
from solvia_py.diagnostics import InputError, Report

_PACKED = "base64:"


class Attachments(dict[int, bytes]):
    """By the place of the command."""

    def fetch(
        self, commands: Iterable[Command], report: Report, load: Callable[[Path], str]
    ) -> None:
        for command in commands:
            if command.name == "IMPORT" and not command.faulty:
                path, command.faulty = Path(command.folder, command["FILENAME"]), True
                with report.collecting(command.place_of("FILENAME")):
                    report.sources.add(str(path), text := load(path))
                    self[command.place], command.faulty = _unpacked(text), False


def read_attachment(path: Path) -> str:
    """Any file as text: itself if it is plain, else in base 64."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if data.isascii() and b"\0" not in data and not data.startswith(_PACKED.encode()):
        return data.decode()
    return _PACKED + base64.b64encode(data).decode()


def _unpacked(text: str) -> bytes:
    return base64.b64decode(text[len(_PACKED) :]) if text.startswith(_PACKED) else text.encode()
