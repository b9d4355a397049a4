"""Beam groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Field, Flag, Integer, Item, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, RowTable
from solvia_py.deck.words import Words
from solvia_py.diagnostics import InputError, Report
from solvia_py.elements.beam.geometry import beam_axis
from solvia_py.elements.rigid import apply, rigid_arm
from solvia_py.elements.sections import SHAPES
from solvia_py.elements.spring import SECTION_FORCES
from solvia_py.model.materials import Elastic
from solvia_py.model.members import BeamData, Section
from solvia_py.model.mesh import Block
from solvia_py.model.systems import are_parallel, level_direction
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.groups.elements import document_rows, start_group
from solvia_py.pre.commands.groups.trusses import behaviour, spans, warn_of_twins
from solvia_py.pre.commands.loading.beam_loads import distributed_loads
from solvia_py.pre.drafts.groups import ELEMENT, MATERIAL, OWN_MATERIAL, Group, Kit, Piece
from solvia_py.pre.drafts.lines import distances
from solvia_py.pre.mesh.selection import LINE_ENDS

AUX_HELP = "a node on the side of +s; or -n for BEAMVECTOR n; or 0 for s level, so that t is up"
FOUNDATION = (
    Real("KR", "elastic foundation: force per length per displacement along r", None, least=0),
    Real("KS", "likewise along s", None, least=0),
    Real("KT", "likewise along t", None, least=0),
    Real("KTWIST", "likewise for rotation about r", None, least=0),
)
LONGEST_ON_FOUNDATION = 1.0  # in characteristic lengths; the error is then about 0.3 percent
_OFFSETS = ("SOFFSET1", "TOFFSET1", "SOFFSET2", "TOFFSET2")


class BeamKit(Kit):
    keyword = "BEAM"
    enodes = Layout(ELEMENT, Integer("AUX", AUX_HELP, least=None), *LINE_ENDS)
    edata = Layout(
        ELEMENT,
        Integer("SECTION", "1 unless given", None),
        Integer("ENDRELEASE", "0 for none", None, least=0),
        optional=[
            Integer("SECTION2", "the section at end 2 of a tapered element", None),
            *(
                Real(f"RIGID{e}", f"length of the rigid zone at end {e}", None, least=0)
                for e in "12"
            ),
            *(Real(n, f"offset along {n[0].lower()} at end {n[-1]}", None) for n in _OFFSETS),
            *FOUNDATION,
            OWN_MATERIAL,
        ],
    )
    defaults = {"SECTION": 1, "TAPER2": 1}  # noqa: RUF012
    carried = ("SECTION",)
    gradients = "ST"

    def read_elements(self, build: Builder, table: RowTable) -> Iterator[Piece]:
        nodes = build.nodes_in(table, "N1", "N2")
        data = _orientation(build, table["AUX"], table.places_of("AUX"), nodes)
        yield Piece("line2", table["EL"], nodes, table.places, data | {"TAPER1": 0, "TAPER2": 1})

    def line_data(self, build: Builder, command: Command, nodes: np.ndarray) -> dict[str, Any]:
        pairs = np.c_[nodes[:-1], nodes[1:]]
        aux = np.full(len(pairs), command["AUX"])
        data = _orientation(build, aux, command.place_of("AUX"), pairs)
        along = distances(build.nodes.xyz[nodes])
        # A taper given here runs over the whole line; one given in EDATA, over each element.
        taper = (along[:-1] / along[-1], along[1:] / along[-1]) if "SECTION2" in command else (0, 1)
        return (
            data | command.given("SECTION", "SECTION2") | {"TAPER1": taper[0], "TAPER2": taper[1]}
        )

    def mirrored(self, data: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The image runs from end 2 to end 1, which keeps its section a true mirror image."""
        for name in ("RIGID", "SOFFSET", "TOFFSET", "TAPER"):
            data[f"{name}1"], data[f"{name}2"] = data[f"{name}2"], data[f"{name}1"]
        return data | {"ENDRELEASE": -data["ENDRELEASE"]}

    def element_loads(self, build: Builder, command: Command, group: Group) -> None:
        distributed_loads(build, command, group)

    def blocks(self, build: Builder, group: Group, piece: Piece) -> Iterator[Block]:
        span = spans(build, piece)
        piece.data["SECTION2"] = np.where(piece["SECTION2"], piece["SECTION2"], piece["SECTION"])
        piece.data["DIRECTION"] = _directions(build, group, piece)
        fault = "runs along its AUX node or BEAMVECTOR, which so cannot orient its section"
        piece.refuse(build.report, are_parallel(span, piece["DIRECTION"]), fault)
        material = group.material(build, piece, Elastic)
        numbers, first = np.unique(np.r_[piece["SECTION"], piece["SECTION2"]], return_index=True)
        sections = {
            int(number): build.definition("SECTION", int(number), group.number, place)
            for number, place in zip(numbers, np.tile(piece.places, 2)[first], strict=True)
        }
        # Stress points are a property of the shape, so sections that list their own stay apart.
        kinds = np.array([f"{s.shape} {s.stress_points.tolist()}" for s in sections.values()])
        kind, other = (kinds[np.searchsorted(numbers, piece[n])] for n in ("SECTION", "SECTION2"))
        tapered = piece["SECTION"] != piece["SECTION2"]
        unlike = (kind != other) | (tapered & np.char.startswith(kind, "GENERAL"))
        piece.refuse(build.report, unlike, "can taper only between sections of one standard shape")
        for _, part in piece.split(kind):
            block = group.block("beam", part, material, _data(build, group, part, sections))
            _check(build, part, block)
            yield block


document_rows(BeamKit)


def _orientation(build: Builder, aux: np.ndarray, places: Any, nodes: np.ndarray) -> dict[str, Any]:
    """A vector for s where the nodes settle it; a BEAMVECTOR may yet be defined."""
    xyz = build.nodes.xyz
    vectors = level_direction(xyz[nodes[:, 1]] - xyz[nodes[:, 0]])
    towards = build.find_nodes(aux[aux > 0], np.broadcast_to(places, aux.shape)[aux > 0])
    vectors[aux > 0] = xyz[towards] - xyz[nodes[aux > 0, 0]]
    return {
        "BEAMVECTOR": np.maximum(-aux, 0),
        **dict(zip(("SX", "SY", "SZ"), vectors.T, strict=True)),
    }


def _directions(build: Builder, group: Group, piece: Piece) -> np.ndarray:
    vectors = np.c_[piece["SX"], piece["SY"], piece["SZ"]]
    for number in np.setdiff1d(piece["BEAMVECTOR"], 0).astype(int).tolist():
        rows = piece["BEAMVECTOR"] == number
        vectors[rows] = build.definition("BEAMVECTORS", number, group.number, piece.places[rows][0])
    return apply(piece["TURN"], vectors)


def _data(build: Builder, group: Group, piece: Piece, sections: dict[int, Section]) -> BeamData:
    ends = np.c_[piece["SECTION"], piece["SECTION2"]].astype(int)
    numbers, rows = np.unique(ends, return_inverse=True)
    used = {number: sections[number] for number in numbers.tolist()}
    taper = np.c_[piece["TAPER1"], piece["TAPER2"]][..., None]

    def at_ends(values: list[np.ndarray]) -> np.ndarray:
        first, last = np.array(values)[rows.reshape(-1, 2).T, None]
        return first + (last - first) * taper

    releases = np.zeros((len(piece), 12), bool)
    for number in np.setdiff1d(piece["ENDRELEASE"], 0).astype(int).tolist():
        chosen = piece["ENDRELEASE"] == number
        found = build.definition("ENDRELEASE", abs(number), group.number, piece.places[chosen][0])
        releases[chosen] = np.roll(found, 6 * (number < 0))
    own_offsets = np.column_stack([piece[name] for name in _OFFSETS]).reshape(-1, 2, 2)
    return BeamData(
        shape=used[int(numbers[0])].shape,
        section=ends[:, 0],
        dimensions=at_ends([each.dimensions for each in used.values()]),
        direction=piece["DIRECTION"],
        offsets=at_ends([each.offset for each in used.values()]) + own_offsets,
        rigid=np.c_[piece["RIGID1"], piece["RIGID2"]],
        releases=releases,
        foundation=np.column_stack([piece[each.name] for each in FOUNDATION]),
        sections=used,
        shear=group.options["SHEAR"],
        rotary_inertia=group.options["ROTARY"],
        stations=group.options["STATIONS"],
        results=group.options["RESULTS"],
    )


def _check(build: Builder, piece: Piece, block: Block) -> None:
    data, material = block.data, block.material
    assert isinstance(material, Elastic)
    length = beam_axis(build.nodes.xyz[block.nodes], data).length
    rigid = data.rigid.sum(axis=1) >= length * (1 - 1e-9)
    piece.refuse(build.report, rigid, "is no longer than its rigid end zones")
    warn_of_twins(build, piece, data.offsets.sum(axis=1))
    if not data.foundation.any():
        return
    own = SHAPES[data.shape](data.dimensions[:, 0]).properties()
    modulus = material.modulus
    rigidities = [modulus * own.area, 4 * modulus * own.t_inertia, 4 * modulus * own.s_inertia]
    rigidities.append(material.shear_modulus * own.torsion)
    # Cubic shapes follow bending better than linear ones follow stretching and twisting.
    waves = (data.foundation / np.column_stack(rigidities)) ** [0.5, 0.25, 0.25, 0.5] * [4, 1, 1, 4]
    parts = np.ceil(waves.max(axis=1) * length / LONGEST_ON_FOUNDATION)
    if parts.max() > 1:
        worst = int(np.argmax(parts))
        build.report.warn(
            f"element {piece.numbers[worst]} is too long to follow its foundation closely; "
            f"divide it into {parts[worst]:.0f} or more",
            piece.places[worst],
        )


@PRE.command(
    "EGROUP n BEAM",
    "Start a group of beams.",
    MATERIAL,
    Choice("RESULTS", "FORCES STRESSES", "what ELIST shows unless asked otherwise", "FORCES"),
    Integer("STATIONS", "result points along each element, with its ends", 2, least=2, most=101),
    Flag("SHEAR", "shear deformation", True),
    Flag("ROTARY", "the rotary inertia of bending, in the consistent mass", True),
    *FOUNDATION,
    behaviour("of the foundation KT, or else KS; the ground lies on the side of -t, or of -s"),
    Integer("ENDRELEASE", "for each element that EDATA gives no other", None),
)
def beam_group(build: Builder, command: Command) -> None:
    start_group(build, command, BeamKit())


@PRE.command(
    "BEAMVECTORS",
    "Vectors that orient beams: each lies in the r-s plane, on the side of +s.",
    rows=Layout(Integer("NUMBER"), *(Real(axis, "", 0.0) for axis in "XYZ")),
)
def beam_vectors(build: Builder, command: Command) -> None:
    table = command.table()
    for number, vector, place in zip(
        table["NUMBER"], table.stack(*"XYZ"), table.places, strict=True
    ):
        if not vector.any():
            raise InputError("a BEAMVECTOR cannot be zero", place)
        build.define(command, int(number), vector)


class _EndForce(Field):
    kind = "number or word"
    words = Words(f"{force}{end}" for end in "12" for force in SECTION_FORCES)

    def convert(self, item: Item, report: Report) -> int:
        if item.number is not None:
            return Integer(self.name, most=12).convert(item, report)
        name = self.words.resolve(item.text, "an end force", item.place, report)
        return self.words.names.index(name) + 1


@PRE.command(
    "ENDRELEASE n",
    "A set of end forces that are zero: FR1 FS1 FT1 MR1 MS1 MT1, or 1 to 6, at end 1; and FR2 to "
    "MT2, or 7 to 12, at end 2. EGROUP or EDATA gives it to elements. A hinge at end 1 is "
    "MS1 MT1.",
    _EndForce("REL1", "a released force; up to five more may follow"),
    *(_EndForce(f"REL{index}", "", None) for index in range(2, 7)),
)
def end_release(build: Builder, command: Command) -> None:
    released = np.isin(np.arange(1, 13), [command[f"REL{index}"] or 0 for index in range(1, 7)])
    rigid_motions = np.r_[np.eye(6), rigid_arm(np.array([1.0, 0, 0]))]
    if np.linalg.matrix_rank(rigid_motions[~released]) < 6:
        raise command.error(
            "these releases leave the element free to slide or spin by itself; release axial "
            "force, shear or torsion at one end only, and not a shear with both its moments"
        )
    build.define(command, command["N"], released)
