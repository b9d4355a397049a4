"""Members whose axial force a rigid floor takes, so that the analysis does not give it."""

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist

from solvia_py.design.findings import unchecked
from solvia_py.model.model import Model
from solvia_py.post.design.chain import Chain
from solvia_py.post.design.schedule import Outcome

SKEW = 0.01  # of a cosine: what is neither square to a member nor in line with it
ALIKE = 0.01  # how far the motions of two nodes may differ, for a unit motion of their masters
BARS = ("beam", "truss")


def qualified(outcome: Outcome, chain: Chain) -> Outcome:
    """Such a member gets a remark, or is not checked if a brace pushes along it."""
    if not _cannot_stretch(chain.model, chain.nodes):
        return outcome
    if _meets_a_brace(chain):
        reason = "it meets a brace, but a rigid floor or a constraint takes its axial force"
        gap = unchecked("COLLECTOR", reason, "none")
        return outcome._replace(findings=[*outcome.findings, gap])
    remark = "held rigid along its length, so checked without axial force"
    return outcome._replace(remark="; ".join(filter(None, (outcome.remark, remark))))


def _cannot_stretch(model: Model, nodes: np.ndarray) -> bool:
    """Whether constraints move any two of these nodes alike along the line that they lie on."""
    constraints, span = model.constraints, model.nodes.xyz[nodes[-1]] - model.nodes.xyz[nodes[0]]
    tied = np.r_[constraints.slaves, constraints.masters]
    nodes, length = nodes[np.isin(nodes, tied // 6)], np.linalg.norm(span)
    if len(nodes) < 2:
        return False
    count = 6 * (tied.max() // 6 + 1)
    is_slave = np.isin(np.arange(count), constraints.slaves)
    terms = (constraints.factors, (constraints.slaves, constraints.masters))
    follow = sparse.csr_array(terms, (count, count)) + sparse.diags_array(1.0 * ~is_slave)
    # A row for each node: its motion along the line, in terms of the unknowns.
    cosines = model.supports.axes_of(nodes) @ span / length
    where = np.repeat(np.arange(len(nodes)), 3), (6 * nodes[:, None] + np.arange(3)).ravel()
    motion = sparse.csr_array((cosines.ravel(), where), (len(nodes), count))
    while is_slave[motion.indices].any():
        motion = motion @ follow
    used = np.unique(motion.indices)
    return bool(pdist(motion[:, used].toarray() / np.where(used % 6 < 3, 1, length)).min() < ALIKE)


def _meets_a_brace(chain: Chain) -> bool:
    """At any node, as a chevron does. A skew beam of the same floor pushes nothing."""
    model = chain.model
    bars = np.vstack([block.nodes[:, :2] for block in model.blocks if block.family in BARS])
    bars = bars[np.isin(bars, chain.nodes).any(axis=1)]
    lines = model.nodes.xyz[bars[:, 1]] - model.nodes.xyz[bars[:, 0]]
    cosines = np.abs(lines @ chain.axes[0]) / np.linalg.norm(lines, axis=1)
    skew = bars[(cosines > SKEW) & (cosines < 1 - SKEW)]
    return any(not _cannot_stretch(model, ends) for ends in skew)
