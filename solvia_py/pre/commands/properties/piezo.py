"""Piezoelectric materials, electrodes, and the voltages and charges on them."""

from dataclasses import replace

import numpy as np

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Choice, Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout, report_each
from solvia_py.diagnostics import InputError
from solvia_py.model.analyses import Analysis, Frequencies, Statics
from solvia_py.model.heat import Heat
from solvia_py.model.piezo import (
    ElectricLoad,
    Electrode,
    Piezoelectric,
    PiezoelectricField,
    PiezoelectricFrequencies,
)
from solvia_py.model.shells import Laminate
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.loading.loads import FUNCTION, first_mentions, timing
from solvia_py.pre.commands.properties.materials import DENSITY, define_material
from solvia_py.pre.mesh.selection import INPUT, node_rows, select_nodes

_SHAPES = {"C": (6, 6), "S": (6, 6), "E": (3, 6), "D": (3, 6), "EPSS": (3, 3), "EPST": (3, 3)}
# Data sheets order a tensor as 11 22 33 23 13 12, and we as aa bb cc ab ac bc.
_FROM_DATA_SHEET = [0, 1, 2, 5, 4, 3]
# In a ceramic poled along 3, the independent terms, each with those that equal it.
_CERAMIC = {
    (6, 6): {11: [22], 12: [], 13: [23], 33: [], 44: [55]},
    (3, 6): {31: [32], 33: [], 15: [24]},
    (3, 3): {11: [22], 33: []},
}


def _matrix(command: Command, *names: str) -> tuple[str, np.ndarray]:
    """The one of two equivalent matrices that the rows give."""
    table = command.table()
    given = [name for name in names if name in table["MATRIX"]]
    if len(given) != 1:
        raise command.error(f"the rows must give either {' or '.join(names)}, and not both")
    name, shape = given[0], _SHAPES[given[0]]
    rows, terms = table.take(table["MATRIX"] == name), {}
    ceramic = _CERAMIC[shape] if command["SYMMETRY"] == "CERAMIC" else None
    for index, value, place in zip(rows["IJ"].tolist(), rows["VALUE"], rows.places, strict=True):
        i, j = divmod(index, 10)
        if not (1 <= i <= shape[0] and 1 <= j <= shape[1]):
            raise InputError(f"{name} runs from 11 to {shape[0]}{shape[1]}", place)
        index = 10 * min(i, j) + max(i, j) if shape[0] == shape[1] else index
        if index in terms:
            raise InputError(f"{name}{index} is given twice", place)
        if ceramic and index not in ceramic:
            text = f"a CERAMIC takes only the terms {', '.join(map(str, ceramic))} of {name}"
            raise InputError(text, place)
        terms[index] = value
    for index, equal in (ceramic or {}).items():
        if index not in terms:
            raise command.error(f"a CERAMIC needs {name}{index}")
        terms |= dict.fromkeys(equal, terms[index])
    if ceramic and shape == (6, 6):
        terms[66] = (terms[11] - terms[12]) * (0.5 if name == "C" else 2)
    matrix = np.zeros(shape)
    for index, value in terms.items():
        matrix[index // 10 - 1, index % 10 - 1] = value
    if shape[0] == shape[1]:
        matrix += np.triu(matrix, 1).T
    return name, matrix


def _is_definite(matrix: np.ndarray) -> bool:
    values = np.linalg.eigvalsh(matrix)
    return bool(values[0] > 1e-12 * values[-1])


@PRE.command(
    "MATERIAL n PIEZOELECTRIC",
    "A piezoelectric material for SOLID elements, by the terms of a data sheet, in which 1, 2, 3 "
    "are the axes a, b, c and 4, 5, 6 are bc, ac, ab. Give the stiffness C or the compliance S at "
    "constant field; the stress constants E or the strain constants D; and the permittivity at "
    "constant strain EPSS or at constant stress EPST. Terms left out are 0.",
    Choice("SYMMETRY", "NONE CERAMIC", "a CERAMIC is poled along c and isotropic about it", "NONE"),
    DENSITY,
    Real(
        "EPS0", "multiplies the permittivities: 8.854E-12 if they are relative, in SI", 1.0, above=0
    ),
    rows=Layout(Integer("IJ", "such as 33"), Choice("MATRIX", _SHAPES), Real("VALUE")),
)
def piezoelectric(build: Builder, command: Command) -> None:
    name, elastic = _matrix(command, "C", "S")
    if not _is_definite(elastic):
        raise command.error(f"{name} must be positive definite: every strain takes work")
    compliance = elastic if name == "S" else np.linalg.inv(elastic)
    name, constants = _matrix(command, "E", "D")
    constants = constants if name == "D" else constants @ compliance
    name, permittivity = _matrix(command, "EPSS", "EPST")
    by_motion = constants @ np.linalg.solve(compliance, constants.T)
    permittivity = command["EPS0"] * permittivity + by_motion * (name == "EPSS")
    if not _is_definite(permittivity - by_motion):
        raise command.error(
            "the permittivity at constant strain must be positive definite, or the material "
            "would give out energy; check the units of the constants"
        )
    material = Piezoelectric(
        number=command["N"],
        place=command.place,
        density=command["DENSITY"],
        reference_temperature=0.0,
        viscous_damping=0.0,
        hysteretic_damping=0.0,
        compliance=compliance[np.ix_(_FROM_DATA_SHEET, _FROM_DATA_SHEET)],
        expansions=np.zeros(6),
        strain_constants=constants[:, _FROM_DATA_SHEET],
        permittivity=permittivity,
    )
    define_material(build, command, material)


class _Electrodes(dict[int, Electrode]):
    pass


def _active_nodes(build: Builder) -> np.ndarray:
    own = [b.nodes.ravel() for b in build.blocks if isinstance(b.material, Piezoelectric)]
    return np.concatenate([np.zeros(0, int), *own])


@PRE.command(
    "ELECTRODE n",
    "Nodes that share one potential. Other surfaces of a piezoelectric body carry no charge.",
    Choice(
        "TYPE",
        "SHORTED OPEN",
        "SHORTED is held at 0, or at LOADS VOLTAGE; OPEN has no charge but that of LOADS CHARGE",
        "SHORTED",
        synonyms={"GROUNDED": "SHORTED", "DRIVEN": "SHORTED"},
    ),
    *INPUT,
    rows=node_rows(),
    late=True,
    order=-1,
)
def electrode(build: Builder, command: Command) -> None:
    electrodes, number = build.topic(_Electrodes), command["N"]
    if number in electrodes and not build.is_reopened(command):
        raise command.error(f"ELECTRODE {number} is defined twice")
    nodes, held = np.unique(select_nodes(build, command)[0]), command["TYPE"] == "SHORTED"
    nodes = np.intersect1d(nodes, _active_nodes(build))
    if not len(nodes) and not build.report.status:
        raise command.error("this electrode has no node of a piezoelectric element")
    for other, each in electrodes.items():
        for node in np.intersect1d(nodes, each.nodes)[: int(other != number)]:
            text = f"node {build.nodes.numbers[node]} already belongs to ELECTRODE {other}"
            raise command.error(f"{text}; electrodes that touch are one")
    electrodes[number] = Electrode(nodes, held, command.place)


_ELECTRIC = {"rows": Layout(Integer("ELECTRODE"), Real("VALUE")), "late": True}


@PRE.command("LOADS VOLTAGE", "The potentials of SHORTED electrodes.", FUNCTION, **_ELECTRIC)
@PRE.command("LOADS CHARGE", "Charges on OPEN electrodes. They add up.", FUNCTION, **_ELECTRIC)
def electric_loads(build: Builder, command: Command) -> None:
    table, when, is_voltage = command.table(), timing(build, command), command.variant == "VOLTAGE"
    numbers, values, places = table["ELECTRODE"], table["VALUE"], table.places
    pairs = zip(numbers.tolist(), places, strict=True)
    held = np.array(
        [build.look_up(build.topic(_Electrodes), n, "ELECTRODE", p).held for n, p in pairs]
    )
    text = f"{command.title} needs an electrode that is {'SHORTED' if is_voltage else 'OPEN'}"
    report_each(build.report, held != is_voltage, places, text)
    new = np.ones(len(table), bool)
    if is_voltage:
        known = [
            (load.electrodes, load.values)
            for load in build.loads
            if isinstance(load, ElectricLoad) and (load.case, load.function) == (*when.values(),)
        ]
        new = first_mentions(build, known, numbers, values, places, "voltage")
    build.loads.append(
        ElectricLoad(**when, places=places[new], electrodes=numbers[new], values=values[new])
    )


def _adopt_blocks(build: Builder) -> int:
    """Give the piezoelectric blocks their family. Returns the place of a material, if any."""
    place = 0
    for index, block in enumerate(build.blocks):
        material = block.material
        layers = material.layers if isinstance(material, Laminate) else (material,)
        for layer in (each for each in layers if isinstance(each, Piezoelectric)):
            group, place = build.groups[block.group], layer.place
            if group.kit.keyword != "SOLID" or layer is not material:
                text = f"MATERIAL {layer.number} is piezoelectric, so it serves only SOLID elements"
                raise InputError(f"{text}, and not as a layer", group.place)
            build.blocks[index] = replace(block, family="piezoelectric")
    return place


def _refuse_bare_ties(build: Builder) -> None:
    """A tie joins displacements alone, so it would act as a perfect insulator."""
    active, plated = np.zeros((2, len(build.nodes)), bool)
    active[_active_nodes(build)] = True
    for each in build.topic(_Electrodes).values():
        plated[each.nodes] = True
    for terms, _, _ in build.restraints.equations:
        ends = np.c_[terms.slaves, terms.masters] // 6
        bare = terms.rigid & active[ends].all(axis=1) & ~plated[ends].all(axis=1)
        for place in terms.places[bare][:1]:
            raise InputError(
                "the electric field cannot cross a tie; let the piezoelectric elements share "
                "nodes, or cover both sides of the joint with an ELECTRODE",
                place,
            )


def plan_field(build: Builder) -> None:
    if build.report.status or not (place := _adopt_blocks(build)):
        return
    _refuse_bare_ties(build)
    electrodes = dict(sorted(build.topic(_Electrodes).items()))
    requests: dict[str, Analysis] = {}
    for name, request in build.requests.items():
        if type(request) is Statics:
            requests["field"] = PiezoelectricField(place, electrodes, request.times)
        elif type(request) is Frequencies:
            request = PiezoelectricFrequencies(**vars(request), electrodes=electrodes)
        elif not isinstance(request, Heat):
            other = request.title
            text = f"piezoelectric elements serve linear statics and frequencies, not {other}"
            raise InputError(text, request.place or place)
        requests[name] = request
    build.requests = requests
    none = np.zeros(0, int)
    for load in {(each.case, each.function): each for each in build.loads}.values():
        build.loads.append(
            ElectricLoad(load.case, load.function, load.places[:1], none, 1.0 * none)
        )
