"""Layered material."""

from solvia_py.deck.command import Command
from solvia_py.deck.fields import Integer, Real
from solvia_py.deck.languages import PRE
from solvia_py.deck.layouts import Layout
from solvia_py.diagnostics import InputError
from solvia_py.model.materials import Anisotropic, Elastic, Material
from solvia_py.model.shells import Laminate
from solvia_py.pre.builder import Builder
from solvia_py.pre.commands.properties.materials import DAMPING, define_material

_ROUNDING = 0.1  # percent, as from three layers of 33.3


@PRE.command(
    "MATERIAL n LAMINATE",
    "Layers of materials defined before it, numbered from 1 at the bottom.",
    *DAMPING,
    rows=Layout(
        Integer("LAYER"),
        Integer("MATERIAL"),
        Real("PERCENT", "of the thickness", above=0),
        Real("ANGLE", "degrees from the laminate's axis a towards b", 0.0),
    ),
)
def laminate(build: Builder, command: Command) -> None:
    table = command.table()
    table = table.take(table["LAYER"].argsort(kind="stable"))
    layers = []
    for row, place in enumerate(table.places):
        if table["LAYER"][row] != row + 1:
            raise InputError(f"number the layers 1 to {len(table)}, each once", place)
        layers.append(_layer(build, int(table["MATERIAL"][row]), place))
    total = table["PERCENT"].sum()
    if abs(total - 100) > _ROUNDING * (1 + 1e-9):
        raise command.error(f"the layers add up to {total:g} percent of the thickness, not 100")
    references = {layer.reference_temperature for layer in layers if layer.expands}
    if len(references) > 1:
        raise command.error("the layers of a laminate must have the same TREF")
    damped = any(layer.viscous_damping or layer.hysteretic_damping for layer in layers)
    if damped and not command.given(*(each.name for each in DAMPING)):
        raise command.error("the damping of layers is not used: give the laminate its own")
    fractions = table["PERCENT"] / total
    material = Laminate(
        number=command["N"],
        place=command.place,
        density=float(fractions @ [layer.density for layer in layers]),
        reference_temperature=next(iter(references), 0.0),
        viscous_damping=command["VISCOUS-DAMPING"],
        hysteretic_damping=command["HYSTERETIC-DAMPING"],
        layers=tuple(layers),
        fractions=fractions,
        angles=table["ANGLE"],
    )
    define_material(build, command, material)


def _layer(build: Builder, number: int, place: int) -> Material:
    material = build.look_up(build.materials, number, "MATERIAL", place)
    if not isinstance(material, Elastic | Anisotropic):
        text = f"MATERIAL {number} cannot be a layer; use ELASTIC, ORTHOTROPIC or ANISOTROPIC"
        raise InputError(text, place)
    return material


def refuse_stale_layers(build: Builder) -> None:
    """A laminate keeps the layers of its own line, which a later run may have redefined."""
    for used in (b.material for b in build.blocks if isinstance(b.material, Laminate)):
        for layer in used.layers:
            if (latest := build.materials[layer.number]) is not layer:
                text = f"MATERIAL {layer.number} is a layer of MATERIAL {used.number}"
                raise InputError(f"{text}; give that laminate again after this", latest.place)
