"""Tables of model data, for LIST in both languages."""

from collections.abc import Mapping

import numpy as np

from solvia_py.elements.sections import SHAPES
from solvia_py.model.members import Section
from solvia_py.model.mesh import Nodes
from solvia_py.output.table import Table, stacked

_PROPERTY_COLUMNS = SHAPES["GENERAL"].names


def section_table(sections: Mapping[tuple[int, int], Section]) -> list[Table]:
    """`sections` is keyed by group and number. The columns are those of SECTION GENERAL."""
    rows = []
    for (group, number), section in sorted(sections.items()):
        properties = SHAPES[section.shape](section.dimensions).properties()
        columns = dict(zip(_PROPERTY_COLUMNS, properties, strict=True))
        size = float(np.sqrt(properties.area))
        scales = dict.fromkeys(columns, 0.0) | {
            "STINERTIA": size**4,
            "SCENTRE": size,
            "TCENTRE": size,
        }
        labels = {"GROUP": group, "SECTION": number, "SHAPE": section.name or section.shape}
        rows.append(Table("Sections", labels | columns, scales))
    return stacked(rows)


def node_table(nodes: Nodes) -> Table:
    columns = dict(zip("XYZ", nodes.xyz.T, strict=True))
    table = Table("Nodes", {"NODE": nodes.numbers, **columns}, dict.fromkeys("XYZ", nodes.size))
    return table.sorted_by("NODE")
