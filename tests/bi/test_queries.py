"""The queries of docs/tables.md."""

import re
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs/tables.md"
QUERIES = re.findall(r"### (\d+)\..*?```sql\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.S)
assert QUERIES


@pytest.mark.parametrize(("number", "sql"), QUERIES, ids=[number for number, _ in QUERIES])
def test_a_read_only_login_gets_an_answer(number, sql, analyst, rich_run):
    with analyst.connect() as connection:
        assert connection.execute(sql.replace("'demo'", "'rich'")).fetchall()
