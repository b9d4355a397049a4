"""Files for ParaView."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Text
from solvia_py.deck.languages import POST
from solvia_py.diagnostics import InputError
from solvia_py.output.printer import writable
from solvia_py.post.commands.listings.node_results import ZONE
from solvia_py.post.nodal import NODAL_KINDS
from solvia_py.post.responses import Response
from solvia_py.post.session import TIME_RANGE, Session

if TYPE_CHECKING:
    from solvia_py.post.vtk_grid import Grid

_TURNING = {"DISPLACEMENT": "ROTATION", "REACTION": "REACTION-MOMENT", "LOAD": "LOAD-MOMENT"}


@POST.command(
    "EXPORT",
    "Write the mesh and its results for ParaView: one TIME in NAME.vtu, or all of them in NAME.pvd "
    "and the files NAME-1.vtu and so on that it lists.",
    Text("FILENAME"),
    ZONE,
    *TIME_RANGE,
)
def export(session: Session, command: Command) -> None:
    from solvia_py.post.vtk_grid import Grid

    path = writable(command["FILENAME"], [session.database])
    if path.suffix.lower() not in (".vtu", ".pvd"):
        raise command.error("the name must end in .vtu, or in .pvd for a series", "FILENAME")
    zone = session.zone(command["ZONENAME"], command.place_of("ZONENAME"))
    if not len(zone.elements):
        raise command.error(f"zone {command['ZONENAME']} holds no elements", "ZONENAME")
    is_series, solved = path.suffix.lower() == ".pvd", all(run.is_solved for run in session.runs)
    responses = session.responses(command, whole=is_series) if solved or is_series else {}
    if len(responses) > 1 and not is_series:
        raise command.error("a .vtu file holds one TIME; name a .pvd file for several", "FILENAME")
    if session.report.status:
        return
    grid = Grid(session, command, zone.elements)
    names = (
        [f"{path.stem}-{n + 1}.vtu" for n in range(len(responses))] if is_series else [path.name]
    )
    try:
        for name, response in zip(names, responses.values() or [None], strict=True):
            results = _results(grid, command, response) if response else {}
            grid.mesh(results).write(writable(str(path.parent / name), [session.database]), "vtu")
        if is_series:
            _write_series(path, dict(zip(responses, names, strict=True)))
    except OSError as error:
        raise command.error(f"cannot write {path.name}: {error.strerror}", "FILENAME") from None
    holds = f"{len(names)} steps" if len(names) > 1 else "1 step" if solved else "no results yet"
    session.report.show(f"exported: {command['FILENAME']} ({holds})")


def _results(grid: "Grid", command: Command, response: Response) -> dict[str, np.ndarray]:
    found = {}
    for path in dict.fromkeys(kind.path for kind in NODAL_KINDS.values()):
        try:
            values = response.evaluate(lambda state, path=path: state.read(path))[grid.nodes]  # type: ignore[misc]
        except InputError:
            continue  # each analysis stores its own kinds
        name = path.rpartition("/")[2]
        found[name] = values[:, :3]
        if values.shape[1] == 6 and name in _TURNING:
            found[_TURNING[name]] = values[:, 3:]
    try:
        return found | grid.element_results(response.evaluate)
    except InputError as error:
        grid.session.report.note(f"only nodal results are exported: {error.text}", command.place)
        return found


def _write_series(path: Path, names: dict[float, str]) -> None:
    from xml.etree import ElementTree

    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for time, name in names.items():
        ElementTree.SubElement(collection, "DataSet", timestep=f"{time:.15g}", file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)
