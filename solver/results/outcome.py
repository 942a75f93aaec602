"""What happens in one flood once the shelters are chosen: step 5, and then the spare places."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..formulation.existing_shelters import remaining_problem
from ..formulation.objective import Objective
from ..inputs.arrays import NOBODY, Flags, Floats, Ints, totals
from ..inputs.region import RegionArrays, Walks
from ..inputs.rules import Shares
from ..search.choice import Choice
from ..search.existing import Memory, shelter
from ..search.stopping import Proof, StopRule

Step = Literal["new", "existing", "fill"]


@dataclass(frozen=True)
class Moves:
    cell: Ints
    site: Ints
    people: Floats

    def by_cell(self, region: RegionArrays) -> Floats:
        return totals(self.cell, self.people, len(region.cells.id))

    def by_site(self, region: RegionArrays) -> Floats:
        return totals(self.site, self.people, len(region.sites.id))


@dataclass(frozen=True)
class Outcome:
    flood: int
    built: Ints  # options
    moves: dict[Step, Moves]
    new_walk_risk: Floats  # of each move to a new shelter
    places: Floats  # by site: those built, and all of an existing shelter's
    is_open: Flags  # by site
    spare: Floats  # by site; 0 unless it is open
    left: Floats  # people, by cell
    proof: Proof  # of step 5


def play_out(
    region: RegionArrays,
    objective: Objective,
    choice: Choice,
    flood: int,
    *,
    fill: bool,
    stop: StopRule,
    memory: Memory,
) -> Outcome:
    options, sites = region.options, region.sites
    built = np.flatnonzero(choice.solution.opened[: len(options.site)])
    sending = choice.solution.sendings[flood]
    is_new = sending.pairs.option < len(options.site)
    pairs = sending.pairs[is_new]
    new = Moves(pairs.cell, options.site[pairs.option], sending.people[is_new])
    left = _less(region.cells.demand[flood], new.by_cell(region))

    site_risk = sites.risk[flood].copy()
    site_risk[options.site[built]] = options.upgraded_risk[flood][built]
    districts, need = choice.problem.districts, choice.problem.floods[flood].need
    shares = Shares(districts, _less(need, districts.totals(new.by_cell(region))))
    problem = remaining_problem(region, objective, flood, left, site_risk, shares)
    sheltering = shelter(problem, stop, memory)
    existing = Moves(sheltering.cell, sheltering.site, sheltering.people)
    left = _less(left, existing.by_cell(region))

    places = np.where(sites.existing, sites.capacity, 0.0)
    places[options.site[built]] += options.capacity[built]
    spare = _less(places, new.by_site(region) + existing.by_site(region))
    filled = fill_spare_places(region.walks[flood], left, np.where(fill, spare, 0.0))
    is_open = existing.by_site(region) + filled.by_site(region) > 0
    is_open[options.site[built]] = True
    return Outcome(
        flood=flood,
        built=built,
        moves={"new": new, "existing": existing, "fill": filled},
        new_walk_risk=pairs.walk_risk,
        places=places,
        is_open=is_open,
        spare=np.where(is_open, _less(spare, filled.by_site(region)), 0.0),
        left=_less(left, filled.by_cell(region)),
        proof=sheltering.proof,
    )


def fill_spare_places(walks: Walks, left: Floats, spare: Floats) -> Moves:
    """Give them to the people left over, the shortest walk first."""
    possible = np.flatnonzero((left[walks.cell] > 0) & (spare[walks.site] > 0))
    possible = possible[np.argsort(walks.hours[possible], kind="stable")]
    cells, sites = walks.cell[possible], walks.site[possible]
    waiting, room = left.tolist(), spare.tolist()
    people = np.zeros(len(possible))
    for walk, (cell, site) in enumerate(zip(cells.tolist(), sites.tolist(), strict=True)):
        seated = min(waiting[cell], room[site])
        if seated > NOBODY:
            people[walk] = seated
            waiting[cell] -= seated
            room[site] -= seated
    return Moves(cells[people > 0], sites[people > 0], people[people > 0])


def _less(whole: Floats, part: Floats) -> Floats:
    rest = whole - part
    return np.where((rest > NOBODY) | (part == 0), rest, 0.0)
