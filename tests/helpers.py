"""Runs decks through the real command line, in this process and in a scratch folder."""

import contextlib
import csv
import io
import os
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from solvia_py.cli import commands

ROOT = Path(__file__).resolve().parent.parent
MANUAL_DECKS = ROOT.parent / "shared" / "manual-decks"
needs_manual_decks = pytest.mark.skipif(
    not MANUAL_DECKS.is_dir(), reason="the SOLVIA manual's decks are not beside this checkout"
)


class Listing(dict):
    """One table: an array for each column."""

    def where(self, **labels):
        rows = np.all([self[name] == value for name, value in labels.items()], axis=0)
        return Listing({name: column[rows] for name, column in self.items()})

    def cell(self, column, **labels):
        (value,) = (self.where(**labels) if labels else self)[column]
        return value

    def array(self, names):
        return np.column_stack([self[name] for name in names.split()])


def listings(text):
    """The tables in CSV output."""
    tables = []
    for part in filter(str.strip, text.split("\n\n")):
        names, *rows = csv.reader(io.StringIO(part))
        columns = ([row[index] for row in rows] for index in range(len(names)))
        tables.append(Listing(zip(names, map(_column, columns), strict=True)))
    return tables


def _column(cells):
    try:
        return np.array([cell or "nan" for cell in cells], dtype=float)
    except ValueError:
        return np.array(cells)


class Folder:
    """A scratch folder in which to type `fea` commands."""

    def __init__(self):
        self._scratch = tempfile.TemporaryDirectory()
        self.path = Path(self._scratch.name)
        self.messages = ""

    def __del__(self):
        self._scratch.cleanup()

    def write(self, name, text):
        (self.path / name).parent.mkdir(parents=True, exist_ok=True)
        (self.path / name).write_text(textwrap.dedent(text).lstrip("\n"))
        return self

    def fea(self, *words, status=0, input=None):
        """Click's result. The exit status must be `status`, unless that is None."""
        with contextlib.chdir(self.path):
            result = CliRunner().invoke(
                commands(), list(map(str, words)), input=input, catch_exceptions=False
            )
        self.messages = result.stderr
        assert status in (None, result.exit_code), result.output
        return result

    def tables(self, *script):
        options = [word for command in script for word in ("-c", command)]
        return listings(self.fea("post", "--format", "csv", *options).stdout)

    def table(self, *script):
        """The last table that these POST commands list."""
        return self.tables(*script)[-1]

    def process(self, *words, **options):
        """`fea` as a process of its own, for what cannot be seen from inside this one."""
        return subprocess.Popen(
            [sys.executable, "-m", "solvia_py", *map(str, words)],
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options,
            cwd=self.path,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
        )


def run(deck, *options):
    """Solve a deck; returns its Folder, with the warnings in `messages`."""
    folder = Folder().write("deck.in", deck)
    folder.fea("run", "deck.in", *options)
    return folder


def refusal(deck, status=2, *options):
    """The messages of a deck that must end with this exit status."""
    return Folder().write("deck.in", deck).fea("run", "deck.in", *options, status=status).stderr
