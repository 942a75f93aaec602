import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared_data():
    """The folder of other people's data, which the project may not hold."""
    folder = os.environ.get("HIGHGROUND_TEST_DATA")
    if not folder:
        pytest.skip("HIGHGROUND_TEST_DATA does not name the folder of outside test data")
    return Path(folder)
