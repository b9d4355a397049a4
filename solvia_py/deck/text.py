"""Files to text, however an editor saved them."""

import codecs
import re
from pathlib import Path

from solvia_py.diagnostics import InputError

LARGEST_FILE = 2**32
LONGEST_LINE = 1_000_000
# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_INVISIBLE = "\ufeff\u200b"  # a byte-order mark, also where files were joined; a zero-width space


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows itself by a zero in every other byte of plain letters.
    even, odd = (data[start:400:2].count(0) for start in (0, 1))
    if max(even, odd) > min(len(data), 400) / 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes) -> str:
    """Text with plain newlines. What is not Unicode is taken as Windows-1252.

    Commands and numbers are ASCII, so a wrong code page can spoil only titles and comments.
    """
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    for letter in _INVISIBLE:
        text = text.replace(letter, "")
    text = re.sub(r"\r+\n?", lambda ends: "\n" if "\n" in ends[0] else "\n" * len(ends[0]), text)
    return text.rstrip("\x1a\n") + "\n" if "\x1a" in text[-200:] else text


def read_text(path: Path) -> str:
    try:
        if path.is_char_device() or path.stat().st_size > LARGEST_FILE:
            raise InputError(f"{path} is a device, or larger than {LARGEST_FILE >> 30} GB")
        text = decode(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file")
    return text


def find_file(folder: Path, name: str) -> Path:
    """A file that a deck names. From Windows it may come with backslashes, in any letter case."""
    path = folder
    for part in Path(name.replace("\\", "/")).parts:
        try:
            others = [] if (path / part).exists() else list(path.iterdir())
        except (OSError, ValueError):
            others = []
        alike = sorted(each.name for each in others if each.name.lower() == part.lower())
        if len(alike) > 1:
            raise InputError(f"{name} could be {' or '.join(alike)}; spell it as one of them")
        path /= alike[0] if alike else part
    return path


def overlong_line(text: str) -> int | None:
    """The offset of a line that is too long to be meant, if there is one."""
    start = 0
    while start + LONGEST_LINE < len(text):
        end = text.rfind("\n", start, start + LONGEST_LINE + 1)
        if end < 0:
            return start
        start = end + 1
    return None
