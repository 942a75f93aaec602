import pytest

from highground.solver import search


@pytest.fixture
def every_reduction(monkeypatch):
    """Search for prices on small problems too, where it would not repay its time."""
    monkeypatch.setattr(search, "_FEW_PAIRS", 1)
