"""Cracks in planes: their two faces, and the singular elements at their tips."""

from dataclasses import replace

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Flag, Integer
from solvia_py.deck.languages import PRE
from solvia_py.model.cracks import CRACK_TIPS
from solvia_py.pre.builder import Builder

_SINGULAR = Flag("SINGULAR", "move the side nodes next to a tip to the quarter points", True)


class _Neighbours(list[tuple[np.ndarray, np.ndarray, int]]):
    """The nodes of each crack, the keys of the elements on them at that time, and its place."""


@PRE.command(
    "CRACK",
    "Cut a finished mesh of planes open along the line from N1 to N2. An end inside the body is "
    f"a tip, and joins the zone {CRACK_TIPS}. The line then stands for both faces.",
    Integer("N1"),
    Integer("N2"),
    Integer("TWIN", "a number for the new node beside N1, on the right as seen from there", None),
    _SINGULAR,
)
def crack(build: Builder, command: Command) -> None:
    from solvia_py.pre.mesh.cracks import cut_open

    if build.report.status:
        command.given()
        return
    first, count = build.node(command, "N1"), len(build.nodes)
    path = build.lines.nodes_between(first, build.node(command, "N2"))
    if command["TWIN"] in build.nodes.numbers:
        raise command.error(f"node {command['TWIN']} exists; TWIN needs a new number", "TWIN")
    tips = cut_open(build, path, command.place)
    if "TWIN" in command:
        if first in tips:
            raise command.error("N1 is a tip, which has no twin; start at the mouth", "TWIN")
        numbers = build.nodes.numbers.copy()
        numbers[numbers == command["TWIN"]] = numbers[count]
        numbers[count] = command["TWIN"]
        build.node_list.nodes = replace(build.nodes, numbers=numbers)
    _add_tips(build, command, tips, np.r_[path, count : len(build.nodes)])


@PRE.command(
    "CRACK-TIP",
    "Make a node of a finished mesh the tip of a crack that needs no cut: in a symmetric half, or "
    f"where the faces have nodes of their own. It joins the zone {CRACK_TIPS}.",
    Integer("NODE"),
    _SINGULAR,
)
def crack_tip(build: Builder, command: Command) -> None:
    from solvia_py.pre.mesh.cracks import pair_faces

    if build.report.status:
        command.given()
        return
    tips = np.array([build.node(command, "NODE")])
    _add_tips(build, command, tips, tips)
    pair_faces(build, tips[0])


def _add_tips(build: Builder, command: Command, tips: np.ndarray, nodes: np.ndarray) -> None:
    from solvia_py.pre.mesh.cracks import make_singular, planes_on

    planes_on(build, nodes)
    for tip in tips:
        known = build.zones[CRACK_TIPS].nodes if CRACK_TIPS in build.zones else tips[:0]
        own = build.elements_on(np.array([tip]), wholly=False)
        for other in np.intersect1d(known[known != tip], build.zone_of_elements(own).nodes):
            first, second = build.nodes.numbers[[other, tip]]
            raise command.error(f"one element holds both tips {first} and {second}; mesh finer")
        if command["SINGULAR"]:
            make_singular(build, tip)
        build.add_to_zone(CRACK_TIPS, np.array([tip]))
    build.topic(_Neighbours).append((nodes, build.elements_on(nodes, wholly=False), command.place))


def refuse_later_elements(build: Builder) -> None:
    for nodes, keys, place in build.topic(_Neighbours):
        for key in np.setdiff1d(build.elements_on(nodes, wholly=False), keys)[:1].tolist():
            group, number = divmod(key, 1 << 32)
            text = f"element {number} of group {group} is made later and touches this crack"
            build.report.error(f"{text}; give this command after the whole mesh", place)
