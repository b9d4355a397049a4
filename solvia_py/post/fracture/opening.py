"""K from the displacements of the faces of quarter-point elements."""

import numpy as np

from solvia_py.post.fracture.tip import STRAIGHT, Tip


class Opening:
    """Along a face u = u0 + A sqrt(r) + B r, and the faces part by 8 K sqrt(r / 2 pi) / E'."""

    def __init__(self, tip: Tip) -> None:
        self.tip = tip
        near, self.lengths = -tip.local(tip.model.nodes.xyz[tip.face_nodes])[..., 0].T
        if (np.abs(near / self.lengths - 0.25) > STRAIGHT).any():
            raise tip.error("METHOD=DISPLACEMENTS needs quarter points; see 'fea help CRACK-TIP'")
        if obstacle := tip.obstacle_within(next(tip.rings())):
            raise tip.error(f"its elements reach {obstacle}")

    def intensities(self, displacements: np.ndarray) -> np.ndarray:
        """J, KI and KII."""
        tip = self.tip
        moved = (displacements[tip.face_nodes, :3] - displacements[tip.node, :3]) @ tip.axes.T
        sliding, opening = tip.face_sides / np.sqrt(self.lengths) @ (4 * moved[:, 0] - moved[:, 1])
        parted = np.array([2 * opening, 0] if tip.is_half else [opening, sliding])
        intensities = tip.modulus * np.sqrt(2 * np.pi) / 8 * parted
        return np.r_[intensities @ intensities / tip.modulus, intensities]
