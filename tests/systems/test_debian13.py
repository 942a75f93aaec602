"""`make test-debian13` runs as root, so it must leave alone a folder that it did not make."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow


@pytest.mark.skipif(
    os.geteuid() != 0 or not shutil.which("debootstrap"), reason="needs root and debootstrap"
)
def test_a_folder_with_other_files_is_not_used_as_a_root(tmp_path):
    (tmp_path / "thesis.txt").touch()
    script = Path(__file__).parents[2] / "scripts/test-debian13"
    settings = os.environ | {"DEBIAN13_ROOT": str(tmp_path)}
    result = subprocess.run(script, env=settings, capture_output=True, text=True)
    assert result.returncode == 2
    assert "is not a finished Debian 13 root" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.txt"]
