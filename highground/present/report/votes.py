"""How often each site is chosen: by the draws of a stress test, or failing that by a sweep."""

from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import Row

from highground.present.report.queries import Queries
from highground.service.results import Rows


class Bet(NamedTuple):
    """Sites that are counted together, the most chosen first."""

    sites: Rows
    votes: int


class Votes(NamedTuple):
    """The most chosen sites."""

    varied: str  # "draws"; or of a sweep, "weights", "budget" or "shelters"
    source_id: int  # of the stress test or the sweep
    voters: int
    bets: list[Bet]

    @property
    def by_site(self) -> dict[int, int]:
        return {row.site: bet.votes for bet in self.bets for row in bet.sites}


def of_draws(test: Row[Any], sites: Rows) -> Votes:
    """`sites` are in order of their group."""
    groups = [list(group) for _, group in groupby(sites, lambda row: row.site_group)]
    bets = [Bet(group, group[0].group_draws) for group in groups if group[0].group_draws]
    return Votes("draws", test.stress_id, test.draws, bets)


def of_sweep(queries: Queries, sweep_id: int, plans: Rows) -> Votes:
    """If it varies both the weights and the size, the weights are named."""
    varied = "budget" if plans[0].shelter_limit is None else "shelters"
    if len({tuple(plan.weights) for plan in plans}) > 1:
        varied = "weights"
    sites = queries.ask("safe_bets", run_ids=[plan.run_id for plan in plans])
    return Votes(varied, sweep_id, len(plans), [Bet([row], row.plans) for row in sites])
