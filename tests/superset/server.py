"""A real Apache Superset on loopback, with its usual settings, and nothing in it."""

import json
import os
import secrets
import subprocess
from contextlib import contextmanager, suppress

import httpx

from tests.faults.processes import Process, free_port

CONFIG = """
SECRET_KEY = {secret!r}
SQLALCHEMY_DATABASE_URI = "sqlite:///{folder}/superset.db"
"""


class Superset:
    def __init__(self, port):
        self.url = f"http://127.0.0.1:{port}"
        self.password = secrets.token_hex(8)

    def answers(self):
        with suppress(httpx.TransportError):
            return httpx.get(f"{self.url}/health", trust_env=False).is_success

    def import_dashboard(self, file, database_password=None):
        """As the page Dashboards > Import does."""
        with httpx.Client(base_url=f"{self.url}/api/v1", timeout=120, trust_env=False) as api:
            login = {"username": "admin", "password": self.password, "provider": "db"}
            token = api.post("/security/login", json=login).json()["access_token"]
            api.headers.update({"Authorization": f"Bearer {token}", "Accept": "application/json"})
            api.headers["X-CSRFToken"] = api.get("/security/csrf_token/").json()["result"]
            passwords = {"databases/highground.yaml": database_password}
            form = {"overwrite": "true"}
            if database_password:
                form["passwords"] = json.dumps(passwords)
            upload = {"formData": (file.name, file.read_bytes(), "application/zip")}
            return api.post("/dashboard/import/", data=form, files=upload)


@contextmanager
def running_superset(scripts, folder):
    """`scripts` is the bin folder of Superset's own environment."""
    config = folder / "superset_config.py"
    config.write_text(CONFIG.format(secret=secrets.token_hex(32), folder=folder))
    env = {
        "PATH": os.environ["PATH"],
        "HOME": str(folder),
        "SUPERSET_HOME": str(folder),
        "SUPERSET_CONFIG_PATH": str(config),
    }
    superset = Superset(port := free_port())
    admin = ["--username", "admin", "--password", superset.password, "--email", "admin@localhost"]
    for words in (
        ["db", "upgrade"],
        ["fab", "create-admin", *admin, "--firstname", "Admin", "--lastname", "Account"],
        ["init"],
    ):
        done = subprocess.run([scripts / "superset", *words], env=env, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()[-3000:]
    serve = ["--bind", f"127.0.0.1:{port}", "--threads", "8", "superset.app:create_app()"]
    with Process(scripts / "gunicorn", *serve, env=env) as process:
        process.wait_for(superset.answers, "Superset")
        yield superset
