"""Runs decks in a scratch folder, and judges their CHECKs and their baselines."""

import contextlib
import io
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from solvia_py import pipeline
from solvia_py.diagnostics import InputError, Problem, Stopped
from solvia_py.output.printer import Printer
from solvia_py.output.render import Text
from solvia_py.regress.diff import compare
from solvia_py.regress.outcome import DEFAULT_RTOL, Options, Outcome
from solvia_py.store.writing import check_replaceable

DATABASE = Path("solvia.h5")


def baseline_of(deck: Path) -> Path:
    return deck.with_suffix(".baseline.h5")


def verify_chain(decks: list[str], options: Options) -> Iterator[Outcome]:
    """Each deck continues the database of the one before it."""
    paths = [Path(deck).absolute() for deck in decks]
    with tempfile.TemporaryDirectory(dir=options.scratch) as scratch, contextlib.chdir(scratch):
        broken = ""
        for name, path in zip(decks, paths, strict=True):
            start = time.perf_counter()
            outcome = Outcome(name, fault=broken)
            if not broken and not _run(path, options, outcome):
                broken = f"it continues {name}, which does not run"
            outcome.seconds = time.perf_counter() - start
            # Messages name files as the user did, which is also how editors and CI link to them.
            typed, full = name.removesuffix(path.name), str(path).removesuffix(path.name)
            outcome.messages = [each.replace(full, typed) for each in outcome.messages]
            outcome.checks = [
                c._replace(location=c.location.replace(full, typed)) for c in outcome.checks
            ]
            yield outcome


def _run(deck: Path, options: Options, outcome: Outcome) -> bool:
    """Fill in the outcome. False if the deck leaves no results for another to continue."""
    printer = Printer(io.StringIO())
    job = pipeline.Job(DATABASE, printer, outcome.messages.append, strict=options.strict)
    try:
        outcome.checks = list(pipeline.run(job, deck))
        _judge_baseline(baseline_of(deck), options, outcome)
    except Stopped as stop:
        outcome.fault = f"it ends with exit status {stop.status}"
    except Problem as problem:
        outcome.fault = problem.text
    except MemoryError:
        outcome.fault = "it needs more memory than there is"
    finally:
        printer.close()
    return not outcome.fault


def _judge_baseline(baseline: Path, options: Options, outcome: Outcome) -> None:
    if baseline.exists() and not options.overwrite:
        differences = compare(baseline, DATABASE, options.rtol, options.atol)
        outcome.baseline = "differs" if differences else "agrees"
        if differences:
            listing = io.StringIO()
            Text(listing).add(differences.table("BASELINE", "OBTAINED"))
            outcome.messages += [*differences.mismatches, listing.getvalue().rstrip()]
    elif options.record and all(check.passed for check in outcome.checks):
        _record(baseline)
        outcome.baseline = "recorded"


def _record(baseline: Path) -> None:
    check_replaceable(baseline)
    if compare(DATABASE, DATABASE, DEFAULT_RTOL, 0.0):
        raise InputError("it has no results, or some that are not finite, so it gets no baseline")
    draft = baseline.with_suffix(".part")
    try:
        shutil.copyfile(DATABASE, draft)
        draft.replace(baseline)
    except OSError as error:
        raise InputError(f"cannot write {baseline.name}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
