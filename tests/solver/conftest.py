import pytest

from highground.solver.search import fixing, optimum


@pytest.fixture(params=["prices", "prices and budget"])
def every_reduction(monkeypatch, request):
    """Use each bound on small problems too, where it would not repay its time.

    The budget bound leaves SCIP little to do, so each test runs both with it and without it.
    """
    monkeypatch.setattr(fixing, "_FEW_PAIRS", 1)
    if request.param == "prices and budget":
        monkeypatch.setattr(optimum, "_MANY_OPTIONS", 0)
