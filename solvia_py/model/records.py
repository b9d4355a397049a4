"""What all parts of the model share: they are frozen, and the store can rebuild them by name."""

import importlib
import pkgutil
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar, dataclass_transform

import numpy as np

T = TypeVar("T")
_TYPES: dict[str, type] = {}


@dataclass_transform(frozen_default=True, eq_default=False)
def record(cls: type[T]) -> type[T]:
    """Make a frozen dataclass. Its name and its fields' names are part of the database format."""
    if _TYPES.setdefault(cls.__name__, cls) is not cls:
        raise ValueError(f"two records are named {cls.__name__}")
    return dataclass(frozen=True, eq=False, repr=False)(cls)


def record_type(name: str) -> type | None:
    if name not in _TYPES:
        package = importlib.import_module("solvia_py.model")
        for module in pkgutil.iter_modules(package.__path__, "solvia_py.model."):
            importlib.import_module(module.name)
    return _TYPES.get(name)


def arrays_of(item: Any) -> dict[str, np.ndarray]:
    values = ((field.name, getattr(item, field.name)) for field in fields(item))
    return {name: value for name, value in values if isinstance(value, np.ndarray)}


def take_rows(item: Any, rows: np.ndarray | slice) -> Any:
    """Part of a record whose arrays all have one row per entry."""
    return replace(item, **{name: array[rows] for name, array in arrays_of(item).items()})


def join_rows(items: Sequence[Any]) -> Any:
    """One record with the rows of several that differ in nothing else."""
    names = arrays_of(items[0])
    return replace(items[0], **{n: np.concatenate([getattr(i, n) for i in items]) for n in names})
