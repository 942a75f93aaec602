"""What happens in one flood once the shelters are chosen: step 5, and then the spare places."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..formulation.new_shelters import remaining_problem
from ..inputs.arrays import NOBODY, Flags, Floats, Ints, totals_before
from ..inputs.region import RegionArrays, Walks
from ..search.choice import Choice, Chooser
from ..search.existing import Memory, Moves, shelter
from ..search.stopping import Proof, StopRule
from ..search.today import Today
from ..search.watch import pursuing

Step = Literal["new", "existing", "fill"]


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
    chooser: Chooser, choice: Choice, flood: int, stop: StopRule, memory: Memory
) -> Outcome:
    region, objective, fill = chooser.region, chooser.objective, chooser.request.fill
    options, sites = region.options, region.sites
    built = np.flatnonzero(choice.solution.opened[: len(options.site)])
    sending = choice.solution.sendings[flood]
    is_new = sending.pairs.option < len(options.site)
    pairs = sending.pairs[is_new]
    new = Moves(pairs.cell, options.site[pairs.option], sending.people[is_new])
    left = _less(region.cells.demand[flood], new.by_cell(region))

    site_risk = sites.risk[flood].copy()
    site_risk[options.site[built]] = options.upgraded_risk[flood][built]
    asked = choice.problem.floods[flood].shares
    shares = replace(asked, need=_less(asked.need, asked.districts.totals(new.by_cell(region))))
    problem = remaining_problem(region, objective, flood, left, site_risk, shares)
    with pursuing("filling the existing shelters"):
        existing, proof = shelter(problem, stop, memory)
    left = _less(left, existing.by_cell(region))
    return _with_spare_places(region, flood, built, new, existing, left, fill, proof)


def play_out_lives(today: Today, choice: Choice, flood: int, fill: bool) -> Outcome:
    """The lives model has no step 5: its one sending already uses the existing shelters."""
    region = today.region
    built = np.flatnonzero(choice.solution.opened[: len(region.options.site)])
    sending = today.sendings(choice.problem, choice.solution)[flood]
    walks, sites = region.walks[flood], region.sites
    people = today.by_walk(flood, sending)
    cell, site, people = walks.cell[people > 0], walks.site[people > 0], people[people > 0]

    # At an upgraded shelter the old places fill first.
    room = np.where(sites.existing, sites.places[flood], 0.0)[site] - totals_before(site, people)
    is_built = np.isin(site, region.options.site[built])
    in_old = np.where(is_built & (room < people - NOBODY), room * (room > NOBODY), people)
    new, existing = (Moves(cell[n > 0], site[n > 0], n[n > 0]) for n in (people - in_old, in_old))
    left = region.cells.demand[flood] - sending.by_cell(len(region.cells.id))
    left = np.where(left > NOBODY, left, 0.0)
    return _with_spare_places(region, flood, built, new, existing, left, fill, Proof.optimal(0.0))


def _with_spare_places(
    region: RegionArrays,
    flood: int,
    built: Ints,
    new: Moves,
    existing: Moves,
    left: Floats,
    fill: bool,
    proof: Proof,
) -> Outcome:
    options, walks, places = region.options, region.walks[flood], region.places_with(built, flood)
    spare = _less(places, new.by_site(region) + existing.by_site(region))
    filled = fill_spare_places(walks, left, np.where(fill, spare, 0.0))
    is_open = existing.by_site(region) + filled.by_site(region) > 0
    is_open[options.site[built]] = True
    return Outcome(
        flood=flood,
        built=built,
        moves={"new": new, "existing": existing, "fill": filled},
        new_walk_risk=walks.building_risk[walks.find(new.cell, new.site)],
        places=places,
        is_open=is_open,
        spare=np.where(is_open, _less(spare, filled.by_site(region)), 0.0),
        left=_less(left, filled.by_cell(region)),
        proof=proof,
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
