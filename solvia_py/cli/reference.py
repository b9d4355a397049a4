"""fea help."""

import click

from solvia_py.cli.group import fea, show
from solvia_py.diagnostics import Report


@fea.command("help")
@click.argument("keyword", nargs=-1)
@click.option("--markdown", is_flag=True, help="Print the whole reference as Markdown.")
def help_(keyword: tuple[str, ...], markdown: bool) -> None:
    """Describe the deck language, or one of its commands."""
    from solvia_py.deck import reference

    report = Report(show)
    if markdown:
        click.echo(reference.markdown(), nl=False)
    elif words := " ".join(keyword).split():
        click.echo(reference.describe(words, report))
    else:
        click.echo(reference.overview())
    report.flush()
