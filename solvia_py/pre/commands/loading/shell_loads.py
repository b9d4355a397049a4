"""LOADS ELEMENT on the faces and edges of plates and shells."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice
from solvia_py.diagnostics import InputError
from solvia_py.model.shells import ShellLoad
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.groups import Group
from solvia_py.pre.mesh.sides import SideRows

FACES = SideRows(
    "faces",
    "on plates and shells",
    Choice("DIRECTION", "T X Y Z", "T: a PRESSURE pushes on the top, a FORCE acts along +t"),
    whole=True,
)
EDGES = SideRows(
    "edges",
    "on edges of plates and shells, with TYPE=FORCE",
    Choice(
        "DIRECTION",
        "T OUT ALONG MOMENT X Y Z",
        "OUT of the element; ALONG the edge, anticlockwise about t; a MOMENT stretches the top",
        synonyms={"THICKNESS": "T"},
    ),
)


def shell_loads(build: Builder, command: Command, group: Group) -> None:
    on_edges, is_pressure = command["INPUT"] == "LINES", command["TYPE"] == "PRESSURE"
    if on_edges and is_pressure:
        raise command.error("a load on the edge of a shell is per length; say so with TYPE=FORCE")
    for sides in (EDGES if on_edges else FACES).choose(build, command, group):
        words = sides.table["DIRECTION"]
        for word in dict.fromkeys(words.tolist()):
            rows = words == word
            own = sides.load | {name: sides.load[name][rows] for name in ("places", "rows")}
            if command["PROJECTED"] and word not in ("X", "Y", "Z"):
                raise InputError("a PROJECTED load acts along X, Y or Z", own["places"][0])
            build.loads.append(
                ShellLoad(
                    **own,
                    edge=sides.side if on_edges else None,
                    direction=word,
                    projected=command["PROJECTED"],
                    values=sides.values[rows] * (-1 if is_pressure and word == "T" else 1),
                )
            )
