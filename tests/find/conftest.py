from tests.keys.conftest import compiled_models, publish, run  # noqa: F401
from tests.lives.conftest import printed, said  # noqa: F401
from tests.report.conftest import browser, visit  # noqa: F401
