"""The `fea` command. The numerical packages load only when a command needs them."""

import gc
import importlib
import pkgutil

import click

from solvia_py.cli.group import fea
from solvia_py.cli.process import tune


def commands() -> click.Group:
    """Each module of this package adds its commands to the group."""
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        importlib.import_module(module.name)
    return fea


def main() -> None:
    tune()
    try:
        commands()(prog_name="fea")
    finally:
        gc.freeze()
