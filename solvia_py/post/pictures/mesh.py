"""From a MESH command to its Scene."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.diagnostics import listing
from solvia_py.model.mesh import find_numbers
from solvia_py.plot.figure import Lines, Marks
from solvia_py.plot.sketch import Sketch
from solvia_py.plot.words import number
from solvia_py.post.commands.curves import ResultLines
from solvia_py.post.pictures import fields, forces, vectors
from solvia_py.post.pictures.registry import ELEMENT_VALUES
from solvia_py.post.pictures.subject import Subject
from solvia_py.post.responses import State
from solvia_py.post.session import Session
from solvia_py.post.views.view import choose, views_of


def sketch_of(session: Session, command: Command, options: Mapping[str, Any]) -> tuple[Sketch, str]:
    """With its title. This raises all that can be wrong; what remains is only drawing."""
    name = command["ZONENAME"]
    sketch = Sketch(session.model, session.zone(name, command.place_of("ZONENAME")), options)
    zone = f", zone {name}" * (name != "WHOLE")
    wanted = [each for each in ("CONTOUR", "VECTOR") if options.get(each, "NO") != "NO"]
    if command.given("VMIN", "VMAX") and "CONTOUR" not in wanted:
        raise command.error("VMIN and VMAX set the range of a CONTOUR; name one")
    if command.get("VMIN", -np.inf) >= command.get("VMAX", np.inf):
        raise command.error("VMAX must be above VMIN", "VMAX")
    if not wanted and not session.runs[-1].is_solved:
        return sketch, f"Model{zone}"
    responses = session.responses(command)
    if len(responses) > 1:
        raise command.error("MESH draws one TIME, not ALL; give TIME=")
    ((time, response),) = responses.items()
    subject = Subject(session, command, sketch, response)
    spans = subject.spans
    contour = fields.contour_name(subject) if "CONTOUR" in wanted else ""
    vector = vectors.vector_name(subject) if "VECTOR" in wanted else ""
    diagram = forces.is_diagram(subject, contour)
    if diagram and command.given("VMIN", "VMAX"):
        raise command.error(f"{contour} is drawn as a diagram, which has no VMIN or VMAX")
    by_default = isinstance(response, State) and not diagram and "PLINES" not in options
    if options.get("DEFORMED", by_default and contour not in ELEMENT_VALUES):
        _deform(subject)
    add = forces.add_diagrams if diagram else fields.add_contour
    titles = [add(subject, contour)] if contour else []
    titles += [vectors.add_vectors(subject, vector)] if vector else []
    titles = list(dict.fromkeys(titles))
    for span in spans.values() if contour else ():
        for caution in sorted(span.cautions):
            sketch.note(caution)
    if "PLINES" in options:
        _add_result_line(session, command, sketch)
    if not titles and sketch.xyz is session.nodes.xyz:
        return sketch, f"{'Line ' + options['PLINES'] if 'PLINES' in options else 'Model'}{zone}"
    what = listing([*titles[:1], *(t if t.isupper() else t.lower() for t in titles[1:])])
    when = _moment(subject, time)
    if any(view.name == "POWERFLOW" for view in subject.views_with(contour or vector).values()):
        when = f"mean at {time:g} Hz"
    if contour in ELEMENT_VALUES and not vector and sketch.xyz is session.nodes.xyz:
        when = ""
    return sketch, f"{what or 'Deformed shape'}{zone}{', ' * bool(when)}{when}"


def _deform(subject: Subject) -> None:
    state = subject.state("deformed shape", "DEFORMED")
    if all("nodes/DISPLACEMENT" in term.series for term in state.terms):
        motions = {index: span.motion(state) for index, span in subject.spans.items()}
        subject.sketch.deform(state.read("nodes/DISPLACEMENT")[:, :3], motions)


def _moment(subject: Subject, time: float) -> str:
    """Which response this is, in words; nothing for the only static one."""
    session, response = subject.session, subject.response
    kind = session.kind_of_response(subject.command)
    if kind == "THERMALMODE":
        return f"thermal mode {time:g}"
    if kind in ("TIMERESULTS", "CONDUCTION"):
        stored = isinstance(response, State) and "summary/COMBINED" in response.terms[0].series
        if stored and response.evaluate(lambda state: state.read("summary/COMBINED"))[0]:
            return f"combination {time:g}"
        if kind == "TIMERESULTS" and any(load.case for load in session.model.loads):
            return f"load case {time:g}"
        return f"time {time:g}" * (len(session.available(kind, 0)) > 1 or time != 1)
    if kind in ("REAL", "IMAGINARY", "AMPLITUDE"):
        return f"{kind.lower()}{' part' * (kind != 'AMPLITUDE')} at {time:g} Hz"
    if kind.endswith("MODE") and isinstance(response, State):
        if "summary/OMEGA" in response.terms[0].series:
            return f"mode {time:g} at {number(response.read('summary/OMEGA')[0] / 2 / np.pi)} Hz"
        return f"buckling mode {time:g}, factor {number(response.read('summary/FACTOR')[0])}"
    return f"{kind.lower().replace('casecomb', 'comb').replace('-', ' ')} {time:g}"


def _add_result_line(session: Session, command: Command, sketch: Sketch) -> None:
    lines, name = session.topic(ResultLines), command["PLINES"]
    if name in lines.of_elements:
        keys, numbers, _ = lines.of_elements[name]
        points = np.zeros((len(keys), 3))
        for mask, chosen in choose(session, command, keys):
            view = max(views_of(chosen), key=lambda each: np.isin(numbers[mask], each.points).all())
            found = find_numbers(view.points, numbers[mask])
            if (found < 0).any():
                raise command.error(f"EPLINE {name} has points that its elements lack", "PLINES")
            points[mask] = view.positions()[np.arange(len(found)), found]
    else:
        known = {**lines.of_elements, **lines.of_nodes}
        if not session.is_excused("NPLINE", name):
            session.look_up(known, name, "EPLINE", command.place_of("PLINES"))
        points = sketch.xyz[session.look_up(lines.of_nodes, name, "NPLINE", command.place)]
    sketch.layers += [Lines("path", points[None]), Marks("path", points[:1], f"Start of {name}")]
