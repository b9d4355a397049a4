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
from solvia_py.post.pictures import fields, vectors
from solvia_py.post.pictures.subject import Subject
from solvia_py.post.responses import State
from solvia_py.post.session import Session
from solvia_py.post.views.view import choose, views_of


def sketch_of(session: Session, command: Command, options: Mapping[str, Any]) -> tuple[Sketch, str]:
    """With its title. This raises all that can be wrong; what remains is only drawing."""
    name = command["ZONENAME"]
    sketch = Sketch(session.model, session.zone(name, command.place_of("ZONENAME")), options)
    zone = [f"zone {name}"] * (name != "WHOLE")
    wanted = [each for each in ("CONTOUR", "VECTOR") if options.get(each, "NO") != "NO"]
    if not wanted and not session.runs[-1].is_solved:
        return sketch, ", ".join(["Model", *zone])
    responses = session.responses(command)
    if len(responses) > 1:
        raise command.error("MESH draws one TIME, not ALL; give TIME=")
    ((time, response),) = responses.items()
    subject = Subject(session, command, sketch, response)
    spans = subject.spans
    contour = fields.contour_name(subject) if "CONTOUR" in wanted else ""
    vector = vectors.vector_name(subject) if "VECTOR" in wanted else ""
    plain = isinstance(response, State) and not fields.is_diagram(subject, contour)
    if options.get("DEFORMED", plain and "PLINES" not in options):
        state = subject.state("deformed shape", "DEFORMED")
        if all("nodes/DISPLACEMENT" in term.series for term in state.terms):
            motions = {index: span.motion(state) for index, span in spans.items()}
            sketch.deform(state.read("nodes/DISPLACEMENT")[:, :3], motions)
    titles = [fields.add_contour(subject, contour)] if contour else []
    titles += [vectors.add_vectors(subject, vector)] if vector else []
    if contour and any(span.guessed for span in spans.values()) and _is_loaded(response):
        sketch.notes.append("Span loads show only at the STATIONS of beams")
    if "PLINES" in options:
        _add_result_line(session, command, sketch)
    deformed = sketch.xyz is not session.nodes.xyz
    if not titles and not deformed:
        return sketch, ", ".join(
            [f"Line {options['PLINES']}" if "PLINES" in options else "Model", *zone]
        )
    titles = [*titles[:1], *(t if t.isupper() else t.lower() for t in titles[1:])]
    when = moment(session, session.kind_of_response(command), time, response)
    return sketch, ", ".join([listing(titles) or "Deformed shape", *zone, *filter(None, [when])])


def _is_loaded(response: Any) -> bool:
    return not isinstance(response, State) or any("nodes/LOAD" in t.series for t in response.terms)


def moment(session: Session, kind: str, time: float, response: Any) -> str:
    """Which response this is, in words."""
    if kind == "TIMERESULTS":
        if any(load.case for load in session.model.loads):
            return f"load case {time:g}"
        return f"time {time:g}" * (len(session.available(kind, 0)) > 1 or time != 1)
    if kind in ("REAL", "IMAGINARY", "AMPLITUDE"):
        return f"{kind.lower()}{' part' * (kind != 'AMPLITUDE')} at {time:g} Hz"
    if kind.endswith("MODE"):
        series, step, _ = response.terms[0]
        if "summary/OMEGA" in series:
            hertz = series.read("summary/OMEGA", step)[0] / (2 * np.pi)
            return f"mode {time:g} at {number(hertz)} Hz"
        if "summary/FACTOR" in series:
            return (
                f"buckling mode {time:g}, factor {number(series.read('summary/FACTOR', step)[0])}"
            )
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
