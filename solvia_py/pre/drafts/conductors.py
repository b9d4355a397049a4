"""The T-MATERIALs of a deck. In one that has no MATERIAL, the elements are made of these."""

from typing import TYPE_CHECKING

from solvia_py.diagnostics import InputError, listing
from solvia_py.model.heat import Conductor

if TYPE_CHECKING:
    from solvia_py.pre.builder import Builder
    from solvia_py.pre.drafts.groups import Group

CONDUCTING = ("TRUSS", "PLANE", "SOLID")


class ThermalMaterials(dict[int, Conductor | float]):
    """By number: conductors, and the coefficients of convection."""

    def conductor(self, build: "Builder", group: "Group", number: int) -> Conductor:
        if group.kit.keyword not in CONDUCTING:
            raise InputError(
                f"the {group.kit.keyword} elements of group {group.number} cannot conduct heat; "
                f"use {listing(CONDUCTING, last='or')}",
                group.place,
            )
        material = build.look_up(self, number, "T-MATERIAL", group.place)
        if not isinstance(material, Conductor):
            text = f"group {group.number} needs a CONDUCTION material, and T-MATERIAL {number} is "
            raise InputError(f"{text}one of CONVECTION", group.place)
        return material


def only_conducts(build: "Builder") -> bool:
    has_thermal = build.topic(ThermalMaterials) or any(n == "T-MATERIAL" for n, _ in build.excused)
    return bool(has_thermal) and not build.materials
