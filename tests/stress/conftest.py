from tests.lives.conftest import (  # noqa: F401
    compiled_models,
    printed,
    run,
    said,
    valley,
    valley_file,
)
from tests.report.conftest import browser, visit  # noqa: F401
