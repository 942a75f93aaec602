"""Highground's command line, with nobody placed on the flood's pixels: a baseline for exposure.

Exposure's three dbt models and its test still start, but have no rows.
"""

import sys
from unittest.mock import patch

from highground.cli import main

if __name__ == "__main__":
    with (
        patch("highground.pipeline.stages.tiles._wet_pixels"),
        patch("highground.inputs.layers.people.on_grid.PeopleOnGrid.tiles", return_value=()),
    ):
        sys.exit(main(sys.argv[1:]))
