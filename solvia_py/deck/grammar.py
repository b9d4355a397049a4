"""Loads the Lark grammars."""

from functools import cache
from pathlib import Path

from lark import Lark

_PACKAGE = Path(__file__).resolve().parent.parent


@cache
def parser(name: str) -> Lark:
    # A wheel carries the grammars inside the package; a checkout has them beside it.
    folder = _PACKAGE / "grammars"
    folder = folder if folder.is_dir() else _PACKAGE.parent / "grammars"
    return Lark((folder / f"{name}.lark").read_text("utf-8"), parser="lalr")
