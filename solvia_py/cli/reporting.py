"""fea report."""

from pathlib import Path

import click

from solvia_py.cli.group import database_option, fea, show
from solvia_py.cli.steps import conclude
from solvia_py.diagnostics import InputError, Stopped


@fea.command()
@click.argument("script", required=False, type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    default="report.html",
    help="The file to write: report.html unless named.",
)
@database_option
def report(script: Path | None, output: Path, database: Path) -> None:
    """Write one HTML file about a solved model.

    It holds a summary, warnings, the balance check, extreme results and pictures, then the
    listings, pictures and CHECKs of SCRIPT: the deck's own .post file unless another is named.
    """
    from solvia_py.api import FeaError
    from solvia_py.report.contents import gather, own_script
    from solvia_py.report.page import html_of

    if output.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{output} is no name for a report; end it with .html")
    try:
        contents = gather(database, script or own_script(database))
    except FeaError as error:
        show(str(error) if "error: " in str(error) else f"fea: error: {error}")
        raise Stopped(error.status) from None
    try:
        output.write_text(html_of(contents), encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"cannot write {output}: {error.strerror}") from None
    show(f"report: {output}")
    conclude(contents.checks)
