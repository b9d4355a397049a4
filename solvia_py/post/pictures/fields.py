"""CONTOUR= of MESH: values on the elements, to be coloured."""

from functools import partial

import numpy as np

from solvia_py.model.mesh import MOTIONS, Block, find_numbers
from solvia_py.plot.sketch import Contour
from solvia_py.post.averaging import regions
from solvia_py.post.nodal import NODAL_KINDS
from solvia_py.post.pictures.registry import CONTOUR_TITLES, DEVIATIONS, ELEMENT_VALUES
from solvia_py.post.pictures.subject import Subject, best_view, without_round_off
from solvia_py.post.responses import Quantity, State
from solvia_py.post.views.view import Chosen, View, views_of

Values = dict[int, np.ndarray]  # by block, as a Contour holds them
_KINDS = {"STRESSES": "Stress", "S-EFFECTIVE": "Stress", "STRAINS": "Strain"}


def _scalars() -> list[str]:
    return [
        name for name, each in NODAL_KINDS.items() if len(each.columns) == 1 and not each.sparse
    ]


def contour_name(subject: Subject) -> str:
    columns = subject.columns
    deviations = [name for name, parts in DEVIATIONS.items() if parts[0] in columns]
    names = ["DISPLACEMENTS", *MOTIONS, *_scalars(), *columns, *deviations, *ELEMENT_VALUES]
    aliases = {f"D{axis}": f"U{axis}" for axis in "XYZ"}
    aliases |= {f"{name}-SECTION": name for name in columns if name[0] in "FM"}
    return subject.resolve("CONTOUR", names, aliases)


def add_contour(subject: Subject, name: str) -> str:
    """Returns a title."""
    title, label = CONTOUR_TITLES.get(name, name.capitalize()), name
    if name in ELEMENT_VALUES:
        values = _per_element(subject, name)
    elif name == "DISPLACEMENTS":
        title, label, values = "Displacement", "|U|", _motions(subject, name)
    elif name in MOTIONS:
        title = f"{'Rotation' if name[0] == 'R' else 'Displacement'} {name}"
        values = _motions(subject, name)
    elif name in _scalars():
        path = NODAL_KINDS[name].path
        values = _from_nodes(subject, subject.response.evaluate(lambda s: s.read(path)[:, 0]))
    else:
        views = subject.comparable(DEVIATIONS.get(name, [name])[0])
        kind = _KINDS.get(next(iter(views.values())).name)
        title = CONTOUR_TITLES.get(name, f"{kind} {name}" if kind else name)
        title += subject.shell_surface(views) if kind else ""
        values = _from_views(subject, name, views)
    if not values:
        raise subject.command.error(f"no element of this zone has a value of {name}", "CONTOUR")
    if len(values) < len(subject.sketch.blocks):
        subject.sketch.note("Uncoloured elements have no such result")
    subject.sketch.contour = Contour(label, values)
    return title


def _spread(subject: Subject, index: int, values: np.ndarray) -> np.ndarray:
    """One value an element, at each of its points."""
    points = subject.sketch.paths.get(index, subject.sketch.blocks[index].nodes)
    return np.broadcast_to(values[:, None], points.shape[:2])


def _per_element(subject: Subject, name: str) -> Values:
    keys, values = ELEMENT_VALUES[name](subject.session, subject.command)
    found = {}
    for index, block in subject.sketch.blocks.items():
        if ((rows := find_numbers(keys, block.keys)) >= 0).any():
            found[index] = _spread(subject, index, np.where(rows >= 0, values[rows], np.nan))
    return found


def _from_nodes(subject: Subject, values: np.ndarray) -> Values:
    sketch = subject.sketch
    return {
        index: sketch.between_ends(index, values) if sketch.is_line(index) else values[block.nodes]
        for index, block in sketch.blocks.items()
    }


def _motions(subject: Subject, name: str) -> Values:
    def part(motions: Quantity, state: State) -> np.ndarray:
        motion = motions(state)
        if name not in MOTIONS:
            return np.linalg.norm(motion[..., :3], axis=-1)
        scale = np.abs(motion[..., :3]).max() / (subject.sketch.size if name[0] == "R" else 1)
        return without_round_off(motion[..., MOTIONS.index(name)], scale)

    evaluate = subject.response.evaluate
    values = _from_nodes(subject, evaluate(partial(part, lambda s: s.read("nodes/DISPLACEMENT"))))
    if name[0] != "R":
        values |= {i: evaluate(partial(part, span.motion)) for i, span in subject.spans.items()}
    return values


def _from_views(subject: Subject, name: str, views: dict[int, View]) -> Values:
    sketch = subject.sketch
    found = {i: _on_members(subject, i, v, name) for i, v in views.items() if sketch.is_line(i)}
    if not (views := {index: view for index, view in views.items() if index not in found}):
        return found
    averaging = sketch.options.get("AVERAGING", "NO")
    if averaging != "NO" or name in DEVIATIONS:
        return found | _averaged(subject, name, views, whole=averaging != "ZONE")
    sketch.note("Not averaged")
    for index, view in views.items():
        values = subject.response.evaluate(_at_nodes(subject.chosen[index], view))
        found[index] = _column(view.columns, values, name)
    return found


def _on_members(subject: Subject, index: int, view: View, name: str) -> np.ndarray:
    evaluate = subject.response.evaluate
    if index in subject.spans and view.name == "STRESSES":
        subject.sketch.note("Beams: the largest stress in each section")
        values = subject.spans[index].stresses(subject.response, name)
        return np.pad(values, ((0, 0), (1, 1)), mode="edge")
    values = evaluate(view.values)[..., view.columns.index(name)]
    if values.shape[1] > 1:
        subject.sketch.note("Members: the largest value at their stations")
    return _spread(subject, index, values[np.arange(len(values)), np.abs(values).argmax(axis=1)])


def _at_nodes(chosen: Chosen, view: View) -> Quantity:
    """A result that has no values at nodes is taken as uniform: the mean of its points."""
    count = chosen.session.model.blocks[chosen.block_index].nodes.shape[1]
    return view.at_nodes or (lambda state: view.values(state).mean(1)[:, None].repeat(count, 1))


def _column(columns: tuple[str, ...], values: np.ndarray, name: str) -> np.ndarray:
    alike = [index for index, other in enumerate(columns) if other[0] == name[0]]
    return without_round_off(values[..., columns.index(name)], np.abs(values[..., alike]).max())


def _region(block: Block) -> tuple[int, int]:
    return block.group, block.material.number if block.material else 0


def _averaged(subject: Subject, name: str, views: dict[int, View], whole: bool) -> Values:
    """Within each group and material, since stress jumps between them."""
    session, column = subject.session, DEVIATIONS.get(name, [name])[0]
    drawn = {index: subject.sketch.blocks[index] for index in views}
    parts = [(subject.chosen[index], view) for index, view in views.items()]
    if whole:
        wanted = set(map(_region, drawn.values()))
        blocks = [(i, b) for i, b in enumerate(session.model.blocks) if _region(b) in wanted]
        choices = [Chosen(session, subject.command, i, np.arange(len(b))) for i, b in blocks]
        parts = [(each, view) for each in choices if (view := best_view(views_of(each), column))]
    found = {}
    parts = [(chosen, view._replace(at_nodes=_at_nodes(chosen, view))) for chosen, view in parts]
    for region, average in regions(parts).items():
        if name in DEVIATIONS:
            components = [i for i, other in enumerate(average.columns) if other in DEVIATIONS[name]]
            values = subject.response.evaluate(average.deviation)[:, components].max(axis=1)
        else:
            subject.sketch.note("Averaged at nodes")
            values = _column(average.columns, subject.response.evaluate(average.mean), column)
        for index, block in drawn.items():
            if _region(block) == region:
                found[index] = values[np.searchsorted(average.nodes, block.nodes)]
    return found
