"""Loads the Lark grammars."""

import os
import sys
import zlib
from functools import cache
from pathlib import Path

import lark
from lark import Lark

_PACKAGE = Path(__file__).resolve().parent.parent


@cache
def parser(name: str) -> Lark:
    # A wheel carries the grammars inside the package; a checkout has them beside it.
    folder = _PACKAGE / "grammars"
    folder = folder if folder.is_dir() else _PACKAGE.parent / "grammars"
    grammar = (folder / f"{name}.lark").read_text("utf-8")
    return Lark(grammar, parser="lalr", cache=_cache_file(name, grammar))


def _cache_file(name: str, grammar: str) -> str | bool:
    """Building the tables takes longer than solving a small deck, so they are kept for the user.

    Lark's own choice is a pickle in the temporary folder, where other users could plant one.
    """
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "fea"
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    edition = zlib.crc32(f"{grammar}{lark.__version__}{sys.version}".encode())
    return str(folder / f"{name}-{edition:x}.tables") if os.access(folder, os.W_OK) else False
