"""Records to HDF5 groups and back: arrays are datasets, scalars are attributes. No pickle."""

from dataclasses import fields, is_dataclass
from typing import Any

import h5py
import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.records import record_type

TYPE = "@type"


def write(parent: h5py.Group, name: str, value: Any) -> None:
    if isinstance(value, np.ndarray):
        parent[name] = value
    elif isinstance(value, bool | int | float | str | np.generic):
        parent.attrs[name] = value
    elif value is None:
        parent.attrs[name] = h5py.Empty("f")
    else:
        group = parent.create_group(name)
        group.attrs[TYPE], members = _members(value)
        for key, member in members.items():
            write(group, key, member)


def _members(value: Any) -> tuple[str, dict[str, Any]]:
    if is_dataclass(value):
        return type(value).__name__, {f.name: getattr(value, f.name) for f in fields(value)}
    if isinstance(value, tuple):
        return "tuple", {str(index): member for index, member in enumerate(value)}
    if all(isinstance(key, int) for key in value):
        return "numbered", {str(key): member for key, member in value.items()}
    # A name may hold any character; a slash or a lone dot would mean something else to HDF5.
    escape = str.maketrans({"%": "%25", "/": "%2F", ".": "%2E", "@": "%40"})
    return "named", {key.translate(escape) or "%": member for key, member in value.items()}


def read(item: h5py.Group | h5py.Dataset) -> Any:
    if isinstance(item, h5py.Dataset):
        return item[...]
    members = {name: _scalar(value) for name, value in item.attrs.items()}
    members |= {name: read(member) for name, member in item.items()}
    kind = members.pop(TYPE)
    if kind == "tuple":
        return tuple(members[str(index)] for index in range(len(members)))
    if kind == "numbered":
        return {number: members[str(number)] for number in sorted(map(int, members))}
    if kind == "named":
        from urllib.parse import unquote

        return {"" if key == "%" else unquote(key): member for key, member in members.items()}
    if cls := record_type(kind):
        return cls(**members)
    raise InputError(f"the database holds a {kind}, which this version does not know; upgrade fea")


def _scalar(value: Any) -> Any:
    if isinstance(value, h5py.Empty):
        return None
    return value.item() if isinstance(value, np.generic) else value
