"""The group of all commands, their shared options, and the exit statuses."""

import os
import sys
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from solvia_py import __version__
from solvia_py.diagnostics import BAD_INPUT, UNSOLVABLE, Problem, Stopped

if TYPE_CHECKING:
    from solvia_py.pipeline import Job

INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def show(message: str) -> None:
    sys.stdout.flush()
    click.echo("\r\x1b[K" * sys.stderr.isatty() + message, err=True)


class _Group(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except Stopped as stop:
            context.exit(stop.status)
        except Problem as problem:
            show(f"fea: error: {problem.text}")
            context.exit(problem.status)
        except MemoryError:
            show("fea: error: there is not enough memory for this model")
            context.exit(UNSOLVABLE)
        except KeyboardInterrupt:
            show("fea: interrupted; the database is as it was before this step")
            context.exit(INTERRUPTED)
        except BrokenPipeError:
            # As with `| head`. What was still to be judged has not been, so this is no success.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            context.exit(PIPE_CLOSED)
        except OSError as error:
            show(f"fea: error: {error.strerror or error}")
            context.exit(BAD_INPUT)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def fea() -> None:
    """A finite element batch solver for keyword decks.

    Exit status: 0 fine, 1 a CHECK failed, 2 bad input, 3 the model cannot be solved.
    """


def _defines(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict:
    for text in texts:
        if not all(text.partition("=")):
            raise click.BadParameter(f"'{text}' is not NAME=VALUE")
    return dict(text.split("=", 1) for text in texts)


database_option = click.option(
    "--db",
    "database",
    type=click.Path(dir_okay=False, path_type=Path),
    default="solvia.h5",
    envvar="FEA_DB",
    help="The database: solvia.h5 unless this or FEA_DB names another.",
)
define_option = click.option(
    "-D", "defines", multiple=True, metavar="NAME=VALUE", callback=_defines, help="Override $NAME."
)
strict_option = click.option("--strict", is_flag=True, help="Treat warnings as errors.")
solvia99_option = click.option(
    "--solvia99",
    is_flag=True,
    help="Leave fixed-end forces out of beam forces, and loads on supports out of reactions.",
)
format_option = click.option(
    "--format", type=click.Choice(["text", "csv", "json"]), default="text", help="Of tables."
)


allow_write_option = click.option(
    "--allow-write",
    multiple=True,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Let a script write in this folder too, not only in the working one.",
)


def plots_option(command: Callable) -> Callable:
    skip = click.option("--no-plots", is_flag=True, help="Check plot commands, but draw nothing.")
    kinds = click.Choice(["png", "svg", "pdf"], case_sensitive=False)
    return skip(
        click.option("--plot-format", type=kinds, default="png", help="Of pictures.")(command)
    )


@contextmanager
def job_for(
    format: str = "text",
    no_plots: bool = False,
    plot_format: str = "png",
    allow_write: Collection[Path] = (),
    **options: Any,
) -> Iterator["Job"]:
    from solvia_py.output.printer import ALLOWED_FOLDERS, Printer
    from solvia_py.pipeline import Job
    from solvia_py.plot.album import Files

    plots = None if no_plots else Files(show, plot_format)
    printer = Printer(sys.stdout, format)
    ALLOWED_FOLDERS.set(allow_write)
    try:
        yield Job(printer=printer, show=show, plots=plots, **options)
        if plots:
            plots.flush()
    finally:
        printer.close()
