from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from solvia_py.solve import assembly


@pytest.mark.parametrize("merged_at", [1, 100, 10**6])
def test_the_sum_is_the_same_however_often_it_is_merged(monkeypatch, merged_at):
    monkeypatch.setattr(assembly, "MERGED_AT", merged_at)
    random, expected = np.random.default_rng(0), np.zeros((30, 30))
    total = assembly.SparseSum(SimpleNamespace(nodes=range(5)))
    for _ in range(9):
        unknowns, matrices = random.integers(25, size=(3, 4)), random.normal(size=(3, 4, 4))
        total.add(unknowns, matrices)
        np.add.at(expected, (unknowns[:, :, None], unknowns[:, None]), matrices)
    assert total.total().has_canonical_format
    assert_allclose(total.total().toarray(), expected, atol=1e-14)
