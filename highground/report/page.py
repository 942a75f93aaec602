"""Put the page together, and write it."""

from html import escape
from pathlib import Path

from highground.database.connection import open_database
from highground.plans.summary import plan_summary


def write_report(run_id: int, out: Path, lang: str = "en") -> Path:
    """Write the report of a stored run to `out`, whole or not at all. Returns `out`."""
    with open_database().connect() as connection:
        summary = escape(plan_summary(connection, run_id))
    draft = out.with_name(f".{out.name}.part")
    draft.write_text(f'<!doctype html><meta charset="utf-8"><pre>{summary}</pre>', "utf-8")
    return draft.replace(out)
