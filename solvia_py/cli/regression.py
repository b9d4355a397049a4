"""fea verify and fea diff."""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from solvia_py.cli import group
from solvia_py.cli.group import fea, show
from solvia_py.cli.solving import solver_option
from solvia_py.diagnostics import CHECK_FAILED, InputError, Stopped
from solvia_py.regress.outcome import DEFAULT_RTOL, Options, Outcome

_FILE = click.Path(dir_okay=False, path_type=Path)
_TOLERANCE = click.FloatRange(0, sys.float_info.max)


def _tolerances(command: Callable) -> Callable:
    relative = "Difference allowed, as a fraction of the largest result of its kind."
    command = click.option("--atol", type=_TOLERANCE, default=0.0, help="Added to that.")(command)
    return click.option("--rtol", type=_TOLERANCE, default=DEFAULT_RTOL, help=relative)(command)


def _shard(context: click.Context, option: click.Parameter, text: str) -> tuple[int, int]:
    parts = re.fullmatch(r"([0-9]+)/([0-9]+)", text)
    if not parts or not 1 <= int(parts[1]) <= int(parts[2]):
        raise click.BadParameter("write I/N, with I from 1 to N")
    return int(parts[1]), int(parts[2])


@fea.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option(
    "-j", "--jobs", type=click.IntRange(0), default=1, help="Decks at once; 0 for one a core."
)
@click.option(
    "-k", "patterns", multiple=True, metavar="TEXT", help="Only decks whose path holds this."
)
@click.option("--shard", default="1/1", metavar="I/N", callback=_shard, help="Part I of N.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    default=600,
    help="Seconds for each deck.",
)
@click.option("--junit", type=_FILE, help="Write a JUnit XML report.")
@click.option("--json", type=_FILE, help="Write a JSON report.")
@click.option("--markdown", type=_FILE, help="Write a Markdown report.")
@click.option("--record", is_flag=True, help="Store a baseline for each deck that has none.")
@click.option("--overwrite", is_flag=True, help="With --record, replace the baselines too.")
@_tolerances
@group.strict_option
@solver_option
def verify(
    paths: tuple[Path, ...],
    jobs: int,
    patterns: tuple[str, ...],
    shard: tuple[int, int],
    timeout: float,
    junit: Path | None,
    json: Path | None,
    markdown: Path | None,
    **settings: Any,
) -> None:
    """Run decks in scratch folders, and judge their CHECKs and baselines.

    A folder stands for all *.in files under it. A deck with no CHECK and no baseline fails.
    """
    from solvia_py.regress import discovery, pool, reports

    options = Options(**settings)
    if options.overwrite and not options.record:
        raise click.UsageError("--overwrite goes with --record")
    decks = discovery.find_decks(paths, patterns)
    chains = discovery.shard(discovery.chains(decks), *shard)
    if options.record and any(set(chain) - set(decks) for chain in chains):
        raise InputError("a chosen deck continues one that is not chosen; record them together")
    outcomes = []
    for chain in pool.run_chains(chains, options, jobs, timeout):
        # A run that only prepares the next one needs no CHECK of its own.
        for outcome in [each for each in chain[:-1] if not each.unjudged] + chain[-1:]:
            _announce(outcome)
            outcomes.append(outcome)
    click.echo(reports.tally(outcomes))
    for path, render in (
        (junit, reports.junit),
        (json, reports.as_json),
        (markdown, reports.markdown),
    ):
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(render(outcomes), "utf-8", "replace")
    if any(outcome.failures for outcome in outcomes):
        raise Stopped(CHECK_FAILED)


def _announce(outcome: Outcome) -> None:
    click.echo(f"{'FAILED' if outcome.failures else 'ok':6} {outcome.deck}: {outcome.summary}")
    for message in outcome.messages if outcome.failures else ():
        click.echo("\n".join(f"       {line}" for line in message.splitlines()))


@fea.command()
@click.argument("first", metavar="A.h5", type=_FILE)
@click.argument("second", metavar="B.h5", type=_FILE)
@_tolerances
@click.option("--most", type=click.IntRange(1), default=10, help="Differences to list.")
@group.format_option
def diff(first: Path, second: Path, rtol: float, atol: float, most: int, format: str) -> None:
    """Compare two solutions; the exit status is 1 if they differ."""
    from solvia_py.output.printer import Printer
    from solvia_py.regress.diff import compare

    differences = compare(first, second, rtol, atol)
    printer = Printer(sys.stdout, format)
    if differences.values:
        printer.print(differences.table(most=most))
    printer.close()
    for mismatch in differences.mismatches:
        show(mismatch)
    if differences:
        show("The solutions differ.")
        raise Stopped(CHECK_FAILED)
    show(f"The solutions agree, in {differences.compared} values.")
