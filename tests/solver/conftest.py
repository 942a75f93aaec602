from zlib import crc32

import pytest

from highground.solver import search


@pytest.fixture
def every_reduction(monkeypatch, request):
    """Search for prices on small problems too, where it would not repay its time."""
    monkeypatch.setattr(search, "_FEW_PAIRS", 1)
    # The bound for large regions leaves SCIP little to do, so half of the tests go without it.
    if crc32(request.node.name.encode()) % 2:
        monkeypatch.setattr(search, "_MANY_OPTIONS", 0)
