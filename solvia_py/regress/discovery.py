"""Which decks to run, and which of them must run in turn on one database."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from solvia_py.deck.text import read_text
from solvia_py.diagnostics import InputError

_REOPENS = re.compile(r"^(?!\s*\*)(.*/)?\s*DAT\w*[\s,]+(A\w*\s*=\s*)?O(P|PEN?)?\b", re.I | re.M)


def _decks_in(paths: Iterable[Path]) -> list[Path]:
    return sorted(path for path in paths if path.suffix.lower() == ".in" and path.is_file())


def find_decks(paths: Iterable[Path], patterns: Sequence[str] = ()) -> list[Path]:
    """All decks in these files and folders whose paths hold any one of the patterns."""
    decks = []
    for path in paths:
        if path.is_dir():
            inside = path.rglob("*")
            found = _decks_in(
                p
                for p in inside
                if not any(part.startswith(".") for part in p.relative_to(path).parts)
            )
        else:
            found = [path] * path.exists()
        if not found:
            raise InputError(f"{path} is no deck and holds none (*.in)")
        decks += found
    decks = sorted({deck.resolve(): deck for deck in decks}.values())
    chosen = [d for d in decks if any(p.lower() in d.as_posix().lower() for p in patterns or [""])]
    if not chosen:
        raise InputError(f"none of the {len(decks)} decks matches -k")
    return chosen


def chains(decks: Iterable[Path]) -> list[list[Path]]:
    """A deck with DATABASE OPEN continues the one before it, by name, in its folder.

    That one is run too, even if it was not chosen.
    """
    by_first: dict[Path, list[Path]] = {}
    for deck in decks:
        chain = [deck]
        while _reopens(chain[0]) and (earlier := _decks_before(chain[0])):
            chain.insert(0, earlier[-1])
        by_first[chain[0]] = max(chain, by_first.get(chain[0], []), key=len)
    return list(by_first.values())


def _decks_before(deck: Path) -> list[Path]:
    return [other for other in _decks_in(deck.parent.iterdir()) if other < deck]


def _reopens(deck: Path) -> bool:
    try:
        return bool(_REOPENS.search(read_text(deck)))
    except InputError:
        return False  # running it will say what is wrong


def shard(all_chains: Sequence[list[Path]], index: int, count: int) -> list[list[Path]]:
    """Part `index` of `count`, from 1. Dealing in turn spreads each folder over the machines."""
    return list(all_chains[index - 1 :: count])
