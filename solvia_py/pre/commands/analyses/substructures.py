"""Substructures and Guyan reduction."""

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Directions, Name
from solvia_py.deck.languages import PRE
from solvia_py.diagnostics import InputError
from solvia_py.model.analyses import Analysis, Frequencies, Statics
from solvia_py.model.reduction import Condensation, GuyanFrequencies, Substructure
from solvia_py.model.stability import CombinedStatics
from solvia_py.pre.builder import Builder
from solvia_py.pre.drafts.substructures import Substructures
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes


class _Masters:
    def __init__(self) -> None:
        self.unknowns, self.place = np.zeros(0, int), 0


@PRE.command(
    "SUBSTRUCTURE",
    "Condense a zone onto its boundary in linear statics. Its copies by TRANSLATE, ROTATE and "
    "MIRROR share the one condensation, and it may contain other substructures.",
    Name("NAME", "the zone, as it stands now"),
)
def substructure(build: Builder, command: Command) -> None:
    name, known = command["NAME"], build.topic(Substructures)
    zone = build.zone(name, command.place_of("NAME"))
    if name in known:
        raise command.error(f"{name} is a substructure already; give each its own zone", "NAME")
    if not len(zone.elements):
        raise command.error(f"zone {name} has no elements to condense", "NAME")
    nodes = build.zone_of_elements(zone.elements).nodes
    known[name] = Substructure(name, command.place, nodes[None], np.eye(3)[None])


@PRE.command(
    "GUYAN",
    "Choose masters, to which FREQUENCIES reduces the model. They add up, and held directions "
    "among them do not count.",
    Directions("DIRECTIONS", "in each node's skew axes if it has any", (0, 1, 2)),
    *INPUT,
    rows=node_rows(),
    late=True,
)
def guyan(build: Builder, command: Command) -> None:
    nodes, masters = select_nodes(build, command)[0], build.topic(_Masters)
    masters.unknowns = np.union1d(masters.unknowns, 6 * nodes[:, None] + command["DIRECTIONS"])
    masters.place = masters.place or command.place


def is_linear_statics(request: Analysis) -> bool:
    """On the supports that the deck gives."""
    if isinstance(request, CombinedStatics):
        return not request.inertia_relief
    return type(request) is Statics


def plan_guyan(build: Builder) -> None:
    masters, modal = build.topic(_Masters), build.requests.get("frequencies")
    if build.report.status or not masters.place:
        return
    if modal is None:
        raise InputError("GUYAN serves FREQUENCIES, and the deck asks for none", masters.place)
    if type(modal) is not Frequencies:
        text = f"GUYAN cannot serve {modal.title}; remove it"
        raise InputError(text, masters.place)
    build.requests["frequencies"] = GuyanFrequencies(
        **vars(modal), masters=masters.unknowns, masters_place=masters.place
    )
    for request in build.requests.values():
        if not isinstance(request, Frequencies):
            text = f"the {request.title} analysis solves the full model"
            build.report.note(f"GUYAN serves FREQUENCIES only; {text}", masters.place)


def plan_condensation(build: Builder) -> None:
    known = build.topic(Substructures).values()
    if build.report.status or not known:
        return
    place = min(each.place for each in known)
    requests: dict[str, Analysis] = {}
    inner_first = tuple(sorted(known, key=lambda each: each.nodes.shape[1]))
    in_use = any(map(is_linear_statics, build.requests.values()))
    for name, request in build.requests.items():
        if is_linear_statics(request):
            requests["condensation"] = Condensation(place, inner_first)
        else:
            (build.report.note if in_use else build.report.warn)(
                "substructures serve linear statics on supports; "
                f"the {request.title} analysis solves the full model",
                place,
            )
        requests[name] = request
    build.requests = requests
