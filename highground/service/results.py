"""A stored plan as one typed result, which the terminal, JSON, report and workbook all read.

Each field has its meaning in the published view that it comes from.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, text

from highground.database.queries import execute, rows_as
from highground.doubts import Notice
from highground.messages import Language, Message
from highground.pipeline.plans.runs import Run, find_run

_STRESS_PARTS = {
    "floods": "flood",
    "shelters": "flood, kind, site_id",
    "failures": "flood, kind, site_id, cell_id",
    "sites": "site_group, draws desc, kind, site_id",
    "assumptions": "share_of_spread desc, assumption",
    "draws": "draw",
}

Rows = Sequence[Row[Any]]


class Site(NamedTuple):
    """What a plan builds at one site: a row of run_sites."""

    kind: str
    site_id: str
    name: str
    design: str | None
    people: float
    capacity: int
    cost: float
    flood_depth_m: float | None
    nearby_depth_m: float | None
    is_on_map: bool
    is_found: bool


class Step(NamedTuple):
    """A row of build_order."""

    step: int
    phase: int
    kind: str
    site_id: str
    design: str | None
    cost: float
    people_added: float
    deaths_avoided: float
    deaths_avoided_low: float
    deaths_avoided_high: float
    gain_so_far_pct: float | None


class Exposure(NamedTuple):
    """A row of flood_totals. `toll` is the deaths if nobody left home."""

    flood: str
    people: float
    people_in_water: float
    people_displaced: float
    people_in_deep_water: float
    need: float
    toll_low: float
    toll_high: float
    existing_shelters: int
    shelters_flooded: int
    places_usable: int
    places_unknown: int
    places_lost: int
    need_at_flooded: float
    need_at_flooded_with_no_other: float


class Unserved(NamedTuple):
    reason: str
    people: float


class RuleCost(NamedTuple):
    rule: str
    objective: float
    free_objective: float
    objective_lost: float | None


class Danger(NamedTuple):
    """What a plan leaves unsafe. `then` follows the `fact` wherever there is room for no more."""

    code: str
    people: float
    fact: Message
    then: Message | None

    def worded(self, t: Language) -> str:
        return " ".join(t.written(sentence) for sentence in (self.fact, self.then) if sentence)


@dataclass(frozen=True)
class PlanResult:
    """People are those of the design flood."""

    run: Run
    built: list[Site]  # in the order of building
    order: list[Step]
    exposure: list[Exposure]  # by flood, the design flood first
    left_in_deep_water: float
    unserved: list[Unserved]
    rule_costs: list[RuleCost]
    dangers: list[Danger]
    notices: list[Notice]
    floods: Rows  # the plan's indicators in each
    lives: Row[Any] | None  # of run_lives and run_appraisal, once the lives model has judged it
    found_gains: Row[Any] | None  # of found_site_gains

    @property
    def accepted_doubts(self) -> list[Notice]:
        return [notice for notice in self.notices if notice.code]

    @property
    def headline(self) -> Message:
        """What it builds, for whom, and at what cost."""
        run = self.run
        if not self.built:
            return Message("headline.nothing")
        works = Message("headline.build", n=run.shelters)
        if run.upgrades:
            code = "headline.both" if run.shelters else "headline.upgrade"
            works = Message(code, build=works, n=run.upgrades)
        people = Message("unit.people", n=run.people_new)
        cost = Message.of_money(run.cost, run.currency)
        return Message("headline.whole", works=works, people=people, cost=cost)


def read_result(connection: Connection, run_id: int, study: str | None = None) -> PlanResult:
    """The run must belong to `study`, if that is given."""
    run = find_run(connection, run_id, study)
    key = {"run_id": run_id, "snapshot_id": run.snapshot_id}
    order = rows_as(Step, connection, "results/build_order", **key)
    steps = {(step.kind, step.site_id): step.step for step in order}
    built = rows_as(Site, connection, "results/built_sites", **key)
    return PlanResult(
        run=run,
        built=sorted(built, key=lambda site: steps.get((site.kind, site.site_id), 0)),
        order=order,
        exposure=rows_as(Exposure, connection, "results/exposure", **key),
        left_in_deep_water=execute(connection, "results/left_in_deep_water", **key).scalar_one(),
        unserved=rows_as(Unserved, connection, "results/unserved_by_reason", **key),
        rule_costs=rows_as(RuleCost, connection, "results/rule_costs", **key),
        dangers=[_danger(row) for row in execute(connection, "results/dangers", **key)],
        notices=rows_as(Notice, connection, "results/notices", **key),
        floods=execute(connection, "results/floods", **key).all(),
        lives=execute(connection, "results/lives", **key).one_or_none(),
        found_gains=execute(connection, "results/found_site_gains", **key).one_or_none(),
    )


def read_stress(connection: Connection, stress_id: int) -> tuple[Row[Any], dict[str, Rows]]:
    """The row of highground.stresses, and the rows of each stress_ table."""
    (test,) = rows_of(connection, "stresses", "stress_id", stress_id)
    return test, {
        name: rows_of(connection, f"stress_{name}", "stress_id", stress_id, order)
        for name, order in _STRESS_PARTS.items()
    }


def rows_of(connection: Connection, view: str, key: str, value: int, order: str = "1") -> Rows:
    """Of one published relation. Only `value` may come from a user."""
    query = text(f"select * from highground.{view} where {key} = :value order by {order}")
    return connection.execute(query, {"value": value}).all()


def _danger(row: Row[Any]) -> Danger:
    values = {"people": row.people, "limit_m": row.limit_m, "depth": row.flood_depth_m}
    values |= {"n": row.n, "names": row.names, "name": row.worst_shelter}
    fact = Message(f"danger.{row.code}", **values)
    return Danger(row.code, row.people, fact, row.then_code and Message(f"danger.{row.then_code}"))
