"""The loads of a model, taken apart into harmonics."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from solvia_py.elements.materials import turned_about_third
from solvia_py.elements.revolution.shell import Elements as Shells
from solvia_py.model.loads import BodyForce, Load
from solvia_py.model.model import Model
from solvia_py.model.revolution import HarmonicModel, VaryingLoad
from solvia_py.model.stability import LoadCombination
from solvia_py.solve.assembly import all_elements, assemble
from solvia_py.solve.fourier.harmonic import PHASES, HarmonicStructure
from solvia_py.solve.loading import Loading
from solvia_py.solve.stability.states import pattern_factors

_MERIDIANS = 8  # enough to tell apart harmonics 0 to 2, which is all that a body force has


class _Timing(Loading):
    """The patterns and their factors, without any forces."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.patterns = sorted({(load.case, load.function) for load in model.loads})


class FourierLoads:
    """The loads that act at some times. Arrays are (step, load, ...)."""

    def __init__(
        self, model: Model, times: np.ndarray, combinations: Mapping[int, LoadCombination]
    ) -> None:
        timing = _Timing(model)
        patterns = [timing.pattern_of(load) for load in model.loads]
        factors = pattern_factors(timing, times, combinations)[:, patterns]
        self.model, acting = model, np.flatnonzero(factors.any(axis=0))
        self.factors = factors[:, acting]
        self.loads = [model.loads[index] for index in acting]
        self._fields = {
            load: _body_field(load, model.nodes.xyz)
            for load in self.loads
            if isinstance(load, BodyForce)
        }

    def harmonics_of(self, load: Load) -> list[int]:
        if isinstance(load, VaryingLoad):
            return np.flatnonzero(load.cosines + 1j * load.sines).tolist()
        if load in self._fields:
            return np.flatnonzero(self._fields[load].any(axis=(1, 2))).tolist()
        return [0]

    @property
    def harmonics(self) -> list[int]:
        return sorted({n for load in self.loads for n in self.harmonics_of(load)}) or [0]

    def plain(self, harmonic: int) -> tuple[list[Load], np.ndarray]:
        """Those that have this harmonic, each as a load case of its own, and their factors."""
        loads: list[Load] = []
        columns = [np.zeros((len(self.factors), 0), complex)]
        for load, factors in zip(self.loads, self.factors.T, strict=True):
            if harmonic in self.harmonics_of(load) and load not in self._fields:
                if isinstance(load, VaryingLoad):
                    factors = factors * (load.cosines[harmonic] + 1j * load.sines[harmonic])
                    load = load.load
                loads.append(replace(load, case=len(loads) + 1, function=0))
                columns.append(factors[:, None])
        return loads, np.hstack(columns)

    def body_forces(self, structure: HarmonicStructure) -> np.ndarray:
        """(unknown, step) amplitudes A."""
        model = structure.model
        forces = np.zeros((6 * len(model.nodes), len(self.factors)), complex)
        for load, factors in zip(self.loads, self.factors.T, strict=True):
            if isinstance(load, BodyForce) and model.harmonic in self.harmonics_of(load):
                mass = assemble(model, lambda elements: elements.mass(False), "body forces")
                field = np.pad(self._fields[load][model.harmonic], ((0, 0), (0, 3))).ravel()
                own = mass @ field + model.masses.ravel() * field + _by_height(model, load)
                forces += np.outer(own, factors)
        return forces


def _by_height(model: HarmonicModel, load: BodyForce) -> np.ndarray:
    """(unknown,) amplitudes A that shells add, since their layers lie off their nodes."""

    def field(xyz: np.ndarray) -> np.ndarray:
        return _body_field(load, xyz.reshape(-1, 3))[model.harmonic].reshape(xyz.shape)

    forces = np.zeros(6 * len(model.nodes), complex)
    for elements in all_elements(model, "body forces"):
        if isinstance(elements, Shells):
            np.add.at(forces, elements.unknowns, elements.forces_by_height(field))
    return forces


def _body_field(load: BodyForce, xyz: np.ndarray) -> np.ndarray:
    """(harmonic, point, 3) amplitudes A of the force per unit mass."""
    axes = turned_about_third(-2 * np.pi * np.arange(_MERIDIANS) / _MERIDIANS)
    samples = load.at(xyz @ axes) @ axes.mT
    terms = np.fft.ifft(samples, axis=0)[:3] * np.array([1, 2, 2])[:, None, None]
    for part in (terms.real, terms.imag):
        part[np.abs(part) <= 1e-13 * np.abs(terms).max()] = 0
    return terms


class HarmonicLoading(Loading):
    """Its arrays hold the real parts of the amplitudes W of all steps, then the imaginary parts.

    `factors` are the complex (step, pattern) ones on the loads of the structure's model.
    """

    def __init__(self, structure: HarmonicStructure, factors: np.ndarray, body: np.ndarray) -> None:
        super().__init__(structure)
        phases = np.tile(PHASES, len(self.model.nodes))[:, None]
        self.applied = _split((self.applied @ factors.T + body) / phases)
        self.imposed = _split(self.imposed @ factors.T / phases)
        self.thermal = _split(self.thermal @ factors.T)
        # Body forces belong to no pattern here, and they alone must still be solved for.
        self.patterns = self.patterns or [(0, 0)]

    @property
    def twists(self) -> bool:
        """In harmonic 0, whether any load is one of torsion."""
        return any(joined(each).imag.any() for each in (self.applied, self.imposed))


def _split(values: np.ndarray) -> np.ndarray:
    return np.hstack([values.real, values.imag])


def joined(parts: np.ndarray) -> np.ndarray:
    """Complex (unknown, step) amplitudes from the columns of a HarmonicLoading."""
    real, imaginary = np.hsplit(parts, 2)
    return real + 1j * imaginary
