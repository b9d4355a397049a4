"""The `fea` command. The numerical packages load only when a command needs them."""

import importlib
import pkgutil

import click

from solvia_py.cli.group import fea


def commands() -> click.Group:
    """Each module of this package adds its commands to the group."""
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        importlib.import_module(module.name)
    return fea


def main() -> None:
    commands()(prog_name="fea")
