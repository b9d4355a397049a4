"""The data of line elements: trusses, springs and beams."""

import numpy as np

from solvia_py.model.records import record


@record
class TrussData:
    area: np.ndarray  # (element,)


@record
class SpringData:
    axes: np.ndarray  # (element, 3, 3); the rows are r, s, t
    stiffness: np.ndarray  # (element, 6, 6) in those axes
    damping: np.ndarray  # (element, 6, 6)
    components: tuple[int, ...]  # the local directions in which it acts


@record
class Section:
    number: int
    shape: str  # a key of elements.sections.SHAPES
    dimensions: np.ndarray  # in the order that the shape lists them, then the shear factor
    offset: np.ndarray  # (2,) of the centroid from the nodes, along s and t
    stress_points: np.ndarray  # (point, 2) s and t, for a GENERAL section
    name: str = ""  # in the catalogue, if it came from one


@record
class BeamData:
    shape: str
    section: np.ndarray  # (element,) a key of `sections`
    dimensions: np.ndarray  # (element, end, dimension); they vary linearly between the ends
    direction: np.ndarray  # (element, 3), a vector in the r-s plane, on the side of +s
    offsets: np.ndarray  # (element, end, 2) of the centroid from the node, along s and t
    rigid: np.ndarray  # (element, end) lengths of the rigid end zones
    releases: np.ndarray  # (element, 12) FR FS FT MR MS MT at each end
    foundation: np.ndarray  # (element, 4) per length: along r, s, t and about r
    sections: dict[int, Section]
    shear: bool
    rotary_inertia: bool
    stations: int  # result points, the two ends included
    results: str  # FORCES or STRESSES: what ELIST shows unless asked otherwise
