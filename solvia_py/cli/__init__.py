"""The `fea` command. The numerical packages load only when a command needs them."""

import gc
import importlib
import os
import pkgutil

import click

from solvia_py.cli.group import fea


def commands() -> click.Group:
    """Each module of this package adds its commands to the group."""
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        importlib.import_module(module.name)
    return fea


def main() -> None:
    # Most objects of a short run are those of imports, which the collector would scan in vain.
    gc.set_threshold(100_000)
    # The cores serve the element kernels and the sparse solver. OpenBLAS gains little on matrices
    # as small as ours, and its idle threads spin in their way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        commands()(prog_name="fea")
    finally:
        gc.freeze()
