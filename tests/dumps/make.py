"""Keep this release's database, for later releases to migrate: python -m tests.dumps.make

Run it just before a release, and commit the two files. They hold a tiny generated region.
"""

import hashlib
import json
import os
import tempfile
from importlib.resources import files
from pathlib import Path

from sqlalchemy import text

from highground import __version__, analyses, stages
from highground.database.backups import back_up
from highground.database.cluster import Cluster
from highground.database.connection import open_database
from highground.demo import Size, write_region

HERE = Path(__file__).parent
OWN_FILES = {
    "models/own_model.sql": "select site_id from {{ ref('plan_sites') }}",
    "tests/own_test.sql": "{{ config(severity='warn') }} table {{ ref('own_model') }}",
}


def migration_hashes():
    scripts = files("highground.sql").joinpath("migrations").iterdir()
    return {
        script.name: hashlib.sha256(script.read_text(encoding="utf-8").encode()).hexdigest()
        for script in sorted(scripts, key=lambda script: script.name)
        if script.name.endswith(".sql")
    }


def publish_one_of_everything(folder):
    study = write_region(folder, Size(cells=50, candidates=8, existing=3, road_nodes=80))
    for name, content in OWN_FILES.items():
        (folder / name).parent.mkdir()
        (folder / name).write_text(content)
    keys = study.read_text().replace('"candidates.csv"', '"candidates.csv"\nfind = true')
    study.write_text(f'{keys}[dbt]\npath = "."\n')
    stages.run(study)
    analyses.compare("demo")
    stages.adopt(study, analyses.solve("demo", shelters=2, name="two"))
    analyses.sweep("demo", shelters=[1, 3])
    analyses.compare("demo", coverage=True)
    unbuilt = text(
        "select min(site_id) from highground.site_risk where kind = 'candidate' "
        "and site_id not in (select site_id from highground.latest_sites)"
    )
    with open_database().connect() as connection:
        site_id = connection.scalar(unbuilt)
    analyses.why_not("demo", [site_id])
    analyses.stress("demo", draws=6)


def main():
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder).resolve()
        os.environ["HIGHGROUND_HOME"] = str(home)
        os.environ.pop("HIGHGROUND_DATABASE_URL", None)
        cluster = Cluster(home)
        dump = HERE / f"{__version__}.dump"
        try:
            publish_one_of_everything(home / "region")
            back_up(dump)
        finally:
            cluster.stop()
    dump.with_suffix(".json").write_text(json.dumps(migration_hashes(), indent=2) + "\n")
    print(f"{dump}: {dump.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
