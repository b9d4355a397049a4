"""fea verify."""

from pathlib import Path

import click

from solvia_py.cli.group import fea
from solvia_py.diagnostics import CHECK_FAILED, Stopped


@fea.command()
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
def verify(paths: tuple[Path, ...]) -> None:
    """Run decks in scratch folders and judge their CHECKs.

    A folder stands for all *.in files under it. A deck without a CHECK fails.
    """
    from solvia_py.regress import verify as regress

    decks, failed = regress.find_decks(paths), 0
    for outcome in map(regress.verify, decks):
        detail = outcome.fault or f"{len(outcome.verdicts)} checks"
        click.echo(f"{'ok    ' if outcome.passed else 'FAILED'} {outcome.deck}: {detail}")
        if not outcome.passed:
            failed += 1
            click.echo("\n".join(outcome.messages))
    click.echo(f"{len(decks) - failed} passed, {failed} failed")
    if failed:
        raise Stopped(CHECK_FAILED)
