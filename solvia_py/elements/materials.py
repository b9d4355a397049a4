"""Elastic matrices, and their rotation.

Stresses and strains have six components, in the order xx yy zz xy xz yz (aa bb cc ab ac bc in a
material's axes). Shear strains are angles, twice the tensor's terms. Axes are the rows of a matrix.
"""

from collections.abc import Sequence

import numpy as np

from solvia_py.diagnostics import InputError, listing
from solvia_py.model.materials import Anisotropic, Elastic, Material

FIRST, SECOND = np.array([0, 1, 2, 0, 0, 1]), np.array([0, 1, 2, 1, 2, 2])
COMPONENT = np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])  # stress[..., COMPONENT] is the tensor
ANGLES = np.array([1.0, 1.0, 1.0, 2.0, 2.0, 2.0])  # strain / ANGLES are the tensor's terms

# The stresses that an element carries; the others are zero.
ALL_STRESSES = (0, 1, 2, 3, 4, 5)
PLANE_STRESS = (0, 1, 3)
PLANE_STRAIN = (0, 1, 2, 3)
SHELL_STRESS = (0, 1, 3, 4, 5)

_CONSTANTS = {
    (0, 0): "EA",
    (1, 1): "EB",
    (2, 2): "EC",
    (0, 1): "NUBA (or NUAB)",
    (0, 2): "NUCA (or NUAC)",
    (1, 2): "NUCB (or NUBC)",
    (3, 3): "GAB",
    (4, 4): "GAC",
    (5, 5): "GBC",
}


def isotropic_compliance(modulus: np.ndarray | float, poisson: np.ndarray | float) -> np.ndarray:
    """(..., 6, 6)."""
    modulus, poisson = (np.asarray(each)[..., None, None] for each in (modulus, poisson))
    normal = 2 - ANGLES
    return ((1 + poisson) * np.diag(ANGLES) - poisson * np.outer(normal, normal)) / modulus


def compliance_matrix(material: Material) -> np.ndarray:
    """(6, 6) in the material's axes, with NaN for constants that were left out."""
    if isinstance(material, Elastic):
        return isotropic_compliance(material.modulus, material.poisson)
    assert isinstance(material, Anisotropic)
    return material.compliance


def inverse_on(compliance: np.ndarray, stresses: Sequence[int]) -> np.ndarray:
    """(..., 6, 6) stiffness where only these stresses act; other rows and columns are zero."""
    rows, columns = np.ix_(stresses, stresses)
    stiffness = np.zeros_like(compliance)
    stiffness[..., rows, columns] = np.linalg.inv(compliance[..., rows, columns])
    return stiffness


def elastic_matrix(material: Material, stresses: Sequence[int] = ALL_STRESSES) -> np.ndarray:
    """(6, 6) in the material's axes, for elements that carry only these stresses.

    A material that lacks a constant they need is refused, so call this when checking a deck too.
    """
    compliance = compliance_matrix(material)
    missing = [
        name for at, name in _CONSTANTS.items() if {*at} <= {*stresses} and np.isnan(compliance[at])
    ]
    if missing:
        text = f"MATERIAL {material.number} needs {listing(missing)} for the elements that use it"
        raise InputError(text, material.place)
    part = compliance[np.ix_(stresses, stresses)]
    if np.linalg.eigvalsh(part / np.sqrt(np.outer(part.diagonal(), part.diagonal())))[0] < 1e-10:
        raise InputError(
            f"MATERIAL {material.number} is incompressible, which these elements cannot be; "
            "lower Poisson's ratio a little, as from 0.5 to 0.49999",
            material.place,
        )
    return inverse_on(compliance, stresses)


def expansion_vector(material: Material) -> np.ndarray:
    """(6,) the free strain per degree, in the material's axes."""
    if isinstance(material, Elastic):
        return material.expansion * (2 - ANGLES)
    assert isinstance(material, Anisotropic)
    return material.expansions


def stress_rotation(axes: np.ndarray) -> np.ndarray:
    """(..., 6, 6) that gives the components of a stress along the (..., 3, 3) axes."""
    i, j = FIRST[:, None], SECOND[:, None]
    products = (
        axes[..., i, FIRST] * axes[..., j, SECOND] + axes[..., i, SECOND] * axes[..., j, FIRST]
    )
    return products * ANGLES / 2


def strain_rotation(axes: np.ndarray) -> np.ndarray:
    """Likewise for a strain. Its transpose takes a stress back from the axes."""
    return stress_rotation(axes) * ANGLES[:, None] / ANGLES


def matrix_from_axes(matrix: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """An elastic matrix that holds along `axes`, in the frame in which those are given."""
    rotation = strain_rotation(axes)
    return rotation.swapaxes(-1, -2) @ matrix @ rotation


def strain_from_axes(strain: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Likewise for a (..., 6) strain or expansion."""
    return np.einsum("...ji,...j->...i", stress_rotation(axes), strain)


def turned_about_third(radians: np.ndarray | float) -> np.ndarray:
    """(..., 3, 3) axes, turned from the first towards the second."""
    cos, sin = np.cos(radians), np.sin(radians)
    zero = np.zeros_like(cos)
    rows = np.array([[cos, sin, zero], [-sin, cos, zero], [zero, zero, zero + 1]])
    return np.moveaxis(rows, (0, 1), (-2, -1))
