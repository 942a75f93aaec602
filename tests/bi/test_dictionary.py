"""Everything published is described, and the docs say what the database says."""

from pathlib import Path

from sqlalchemy import text

from highground.database.meanings import dictionary
from highground.database.queries import execute

PAGE = Path(__file__).parents[2] / "docs/dictionary.md"
HEADING = "# Dictionary\n\n"
REGENERATE = "docs/dictionary.md is out of date. Run: make dictionary"


def described_columns(connection):
    return execute(connection, "admin/catalog/published_columns")


def undescribed(connection):
    return [
        f"{column.relation}.{column.name}"
        for column in described_columns(connection)
        if not (column.purpose and column.meaning)
    ]


def test_every_relation_and_column_has_a_comment(database):
    with database.connect() as connection:
        assert undescribed(connection) == []
        connection.execute(text("create view highground.planted as select 1 as bare"))
        assert undescribed(connection) == ["planted.bare"]


def test_a_shape_is_described_as_what_it_is(database):
    words = {"Point": "site", "LineString": "route", "Polygon": "cell", "MultiPolygon": " of the "}
    with database.connect() as connection:
        shapes = [column for column in described_columns(connection) if column.name == "geom"]
    for column in shapes:
        shape, srid = column.type.removeprefix("geometry(").removesuffix(")").split(",")
        assert srid == "4326", column.relation
        assert words[shape] in column.meaning, column.relation
    assert shapes


def test_the_page_is_what_the_command_prints(command):
    printed = command("db", "dictionary").stdout
    assert PAGE.read_text(encoding="utf-8").partition(HEADING)[2] == printed, REGENERATE


def test_an_analysts_comment_cannot_break_the_table(database):
    with database.connect() as connection:
        connection.execute(text("comment on column highground.runs.gap is E'a | b\\nc'"))
        assert "| `gap` | double precision | a \\| b c |\n" in dictionary(connection)
