"""What the solver asks of an element family."""

import importlib
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solvia_py.diagnostics import InputError
from solvia_py.model.loads import BodyForce, Load
from solvia_py.model.materials import Elastic
from solvia_py.model.mesh import Block
from solvia_py.model.model import Model


class Result(NamedTuple):
    columns: tuple[str, ...]
    values: np.ndarray  # (step, element, point, column); no step axis from `held_results`


class Family(ABC):
    """Some elements of one block. Every array has the element as its first axis.

    An element's unknowns run node by node, with `directions` at each node, in global axes.
    A load passed to a method has one entry for each of these elements, except a BodyForce, which
    acts on all alike.
    """

    directions: tuple[int, ...] = (0, 1, 2, 3, 4, 5)
    # The resultants FX ... MZ that the element's nodal forces leave in balance.
    balanced: tuple[int, ...] = (0, 1, 2, 3, 4, 5)
    # Floats of scratch space per entry of an element matrix; it sets the size of a chunk.
    scratch = 4

    def __init__(self, block: Block, model: Model) -> None:
        self.block, self.model = block, model
        self.xyz = model.nodes.xyz[block.nodes]

    @property
    def unknowns(self) -> np.ndarray:
        return (6 * self.block.nodes[:, :, None] + self.directions).reshape(len(self.block), -1)

    @abstractmethod
    def stiffness(self) -> np.ndarray | None:
        """Between the nodes: rigid motion gives no force."""

    def deformations(self) -> np.ndarray | None:
        """(element, any, unknown) B with B'B = `stiffness`, if the family knows one exactly."""
        return None

    def ground_stiffness(self) -> np.ndarray | None:
        """To the ground, as of a foundation. Its forces are listed as reactions."""
        return None

    @abstractmethod
    def mass(self, lumped: bool) -> np.ndarray | None: ...

    def dashpots(self) -> np.ndarray | None:
        """Viscous damping of the element's own, apart from that of its material."""
        return None

    def geometric_stiffness(self, results: Mapping[str, np.ndarray]) -> np.ndarray | None:
        """The stiffness that stress adds, positive in tension, from one step's stored results."""
        raise InputError(
            f"the elements of group {self.block.group} have no geometric stiffness",
            self.block.places[0],
        )

    def load_vector(self, load: Load) -> np.ndarray:
        """Consistent nodal forces. A family handles its own kinds and leaves the rest to this."""
        if not isinstance(load, BodyForce):
            text = f"the elements of group {self.block.group} cannot take this load"
            raise InputError(text, load.places[0])
        # Exact where the shape functions reproduce the force per unit mass, which is linear.
        field = np.concatenate([load.at(self.xyz), np.zeros_like(self.xyz)], axis=-1)
        field = field[..., self.directions].reshape(len(self.block), -1)
        mass = self.mass(lumped=False)
        return np.zeros_like(field) if mass is None else np.einsum("eij,ej->ei", mass, field)

    @abstractmethod
    def results(self, displacements: np.ndarray) -> dict[str, Result]:
        """What is stored for (step, element, unknown) displacements, real or complex.

        It must be linear in them, so that steps can be combined; post derives the rest.
        """

    def dashpot_results(self, velocities: np.ndarray) -> dict[str, Result]:
        """What `dashpots` add to `results`, for (step, element, unknown) velocities."""
        return {}

    def held_results(self, load: Load) -> dict[str, Result]:
        """What a load adds with the nodes held: fixed-end forces, thermal stress."""
        return {}


class IsotropicFamily(Family):
    """Elements that take only an ELASTIC material: trusses, beams and pipes."""

    @property
    def material(self) -> Elastic:
        assert isinstance(self.block.material, Elastic)
        return self.block.material


def family_of(block: Block) -> type[Family]:
    """The class `Elements` of the module that the block names; imported only when used."""
    return importlib.import_module(f"solvia_py.elements.{block.family}").Elements
