"""fea export."""

from typing import Any

import click

from solvia_py.cli.group import database_option, fea, job_for


@fea.command()
@click.argument("file", default="results.pvd")
@click.argument("words", nargs=-1, metavar="[NAME=VALUE]...")
@click.option(
    "-c", "commands", multiple=True, metavar="COMMAND", help="A POST command to run first."
)
@database_option
def export(file: str, words: tuple[str, ...], commands: tuple[str, ...], **options: Any) -> None:
    """Write the mesh and results for ParaView: FILE.vtu for one step, FILE.pvd for all.

    The parameters of POST's EXPORT may follow, as in `fea export modes.pvd RESPONSETYPE=VIBRATION`.
    """
    from solvia_py import pipeline

    quoted = file.replace("'", "''")
    text = "\n".join([*commands, " ".join(["EXPORT", f"'{quoted}'", *words])])
    with job_for(no_plots=True, **options) as job:
        pipeline.post(job, [pipeline.Script("<export>", text, direct=True)])
