"""Runs decks, each in a scratch folder, and judges their CHECKs."""

import contextlib
import io
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from solvia_py import pipeline
from solvia_py.diagnostics import InputError, Problem, Stopped
from solvia_py.output.printer import Printer
from solvia_py.post.commands.check import Verdict


class Outcome(NamedTuple):
    deck: Path
    verdicts: Sequence[Verdict]
    messages: list[str]
    fault: str = ""  # why the deck could not be judged

    @property
    def passed(self) -> bool:
        return not self.fault and all(verdict.passed for verdict in self.verdicts)


def find_decks(paths: Iterable[Path]) -> list[Path]:
    decks = []
    for path in paths:
        found = sorted(path.rglob("*.in")) if path.is_dir() else [path] * path.exists()
        if not found:
            raise InputError(f"{path} is no deck and holds none (*.in)")
        decks += found
    return list(dict.fromkeys(decks))


def verify(deck: Path) -> Outcome:
    messages: list[str] = []
    job = pipeline.Job(Path("solvia.h5"), Printer(io.StringIO()), messages.append, plots=None)
    absolute = deck.resolve()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        try:
            verdicts = pipeline.run(job, absolute)
        except Stopped:
            return Outcome(deck, [], messages, "it does not run")
        except Problem as problem:
            return Outcome(deck, [], messages, problem.text)
        finally:
            job.printer.close()
    return Outcome(deck, verdicts, messages, "" if verdicts else "it has no CHECK")
