"""fea pre, solve, post and run."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from solvia_py.cli import group
from solvia_py.cli.group import fea, job_for, show
from solvia_py.cli.solving import solving_options
from solvia_py.diagnostics import CHECK_FAILED, Stopped

if TYPE_CHECKING:
    from solvia_py.output.verdict import Verdict
    from solvia_py.pipeline import Script

deck_argument = click.argument("deck", type=click.Path(path_type=Path))


@fea.command()
@deck_argument
@group.database_option
@group.define_option
@group.strict_option
@group.solvia99_option
@group.plots_option
def pre(deck: Path, **options: Any) -> None:
    """Read and check a deck, and store its model."""
    from solvia_py import pipeline

    with job_for(**options) as job:
        click.echo(pipeline.pre(job, deck))


@fea.command()
@group.database_option
@solving_options
def solve(**options: Any) -> None:
    """Run the analyses that the stored model asks for."""
    from solvia_py import pipeline

    with job_for(**options) as job:
        click.echo(pipeline.solve(job))


@fea.command()
@click.argument("words", nargs=-1, metavar="[SCRIPT | WORDS...]")
@click.option("-c", "commands", multiple=True, metavar="COMMAND", help="Run after the script.")
@group.format_option
@group.database_option
@group.plots_option
@group.allow_write_option
def post(words: tuple[str, ...], commands: tuple[str, ...], **options: Any) -> None:
    """List results, as in `fea post NLIST KIND=REACTION`.

    With no script, words or -c, commands come from standard input.
    """
    from solvia_py import pipeline

    with job_for(**options) as job:
        verdicts = pipeline.post(job, _scripts(words, commands))
    conclude(verdicts)


@fea.command()
@deck_argument
@group.format_option
@group.database_option
@group.define_option
@group.strict_option
@group.solvia99_option
@group.plots_option
@group.allow_write_option
@solving_options
def run(deck: Path, **options: Any) -> None:
    """Pre, solve, and the deck's .post file if it has one."""
    from solvia_py import pipeline

    with job_for(**options) as job:
        verdicts = pipeline.run(job, deck)
    conclude(verdicts)


def conclude(verdicts: Sequence["Verdict"]) -> None:
    failed = sum(not verdict.passed for verdict in verdicts)
    if verdicts:
        show(f"CHECK: {len(verdicts) - failed} of {len(verdicts)} hold")
    if failed:
        raise Stopped(CHECK_FAILED)


def _scripts(words: Sequence[str], commands: Sequence[str]) -> Iterator["Script"]:
    from solvia_py.deck.text import decode
    from solvia_py.pipeline import Script

    if len(words) == 1 and (Path(words[0][:255]).is_file() or words[0].lower().endswith(".post")):
        yield Script.from_file(Path(words[0]))
    elif words:
        yield Script(
            "<words>", " ".join(map(_requoted, words)) if words[1:] else words[0], direct=True
        )
    if commands:
        yield Script("<-c>", "\n".join(commands), direct=True)
    if words or commands:
        return
    if sys.stdin.isatty():
        yield from (Script("<prompt>", text, direct=True, forgiving=True) for text in _prompts())
    else:
        yield Script("<stdin>", decode(sys.stdin.buffer.read()), direct=True)


def _requoted(word: str) -> str:
    """Put back the quotes that the shell took from SOURCE='two words'."""
    name, equals, value = word.partition("=")
    if equals and " " in value and " " not in name and not set("'\"(=") & set(value):
        return f"{name}='{value}'"
    return word


def _prompts() -> Iterator[str]:
    show("POST commands, one a line, with rows after '/'. END or Ctrl-D leaves.")
    text = ""
    while True:
        click.echo("   ... " if text else "post> ", nl=False, err=True)
        if not (line := sys.stdin.readline()):
            show("")
            return
        text += line
        if not line.rstrip().endswith(","):
            yield text
            text = ""
