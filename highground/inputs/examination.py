"""Read and check every layer of a study, going on after each problem to find the next."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from highground.doubts import Notice
from highground.errors import InputError
from highground.inputs import limits
from highground.inputs.extent import bounded_region, grid_bounds, populated_region
from highground.inputs.findings import Findings, flood_key
from highground.inputs.formats.rasters import Raster
from highground.inputs.layers.dbt_folder import read_own_folder
from highground.inputs.layers.flood.ground import without_water
from highground.inputs.layers.flood.maps import OpenedMap
from highground.inputs.layers.flood.several import survey_floods, with_included_floods
from highground.inputs.layers.people.at_homes import PeopleAtHomes
from highground.inputs.layers.people.banks import PeopleOnLand, report_channels, report_moved
from highground.inputs.layers.people.census import Census
from highground.inputs.layers.people.homes import Homes, read_homes
from highground.inputs.layers.people.layer import place_population, read_population
from highground.inputs.layers.people.spread import kept_on_the_map
from highground.inputs.layers.people.wealth import read_wealth
from highground.inputs.layers.roads.layer import read_roads
from highground.inputs.layers.sites.layer import read_sites
from highground.inputs.layers.water.layer import permanent_water
from highground.inputs.layers.water.roads import cut_at_water
from highground.inputs.layers.water.unknown import report_unknown, unknown_ground
from highground.inputs.loaded import SITE_COLUMNS, Batches, Bounds, FloodMap, Inputs, MapKey
from highground.inputs.patches import Patches
from highground.inputs.projection import crs_name, named_crs
from highground.inputs.region import Region
from highground.study import Study
from highground.study.fingerprints import LATER_TABLES
from highground.study.layers import WealthKind
from highground.study.ranges import unusual_numbers

ROAD_REACH_M = 10_000.0


class Examination(NamedTuple):
    """`inputs` is None if there is any problem, or a doubt that the study has not accepted."""

    inputs: Inputs | None
    findings: Findings


@dataclass
class ReadSoFar:
    """Each layer that could be read and placed, whatever is wrong with the others. As in Inputs."""

    region: Region | None = None
    districts: pd.DataFrame | None = None
    sites: pd.DataFrame | None = None  # with is_inside
    population: Batches | None = None
    homes: Homes | None = None
    wealth: tuple[Batches, WealthKind] | None = None  # of [wealth]
    roads: tuple[pd.DataFrame, pd.DataFrame] | None = None  # nodes and arcs
    bounds: Bounds | None = None
    maps: dict[MapKey, FloodMap] = field(default_factory=dict)
    water: Patches | None = None
    is_water_applied: bool = False  # to the population, the roads and the maps


def examine(study: Study, so_far: ReadSoFar | None = None) -> Examination:
    """Everything that can be learnt of a study's inputs without running it. Fills `so_far`."""
    findings = Findings(accepted=study.accept)
    findings.facts.update({"[study]": [], "[boundary]": [], "[population]": []})
    findings.doubts.extend(unusual_numbers(study.model_dump(exclude=set(LATER_TABLES))))
    try:
        inputs = _read(study, findings, so_far or ReadSoFar())
    except InputError as refusal:  # one after which nothing more can be checked
        findings.problems.append(str(refusal))
        inputs = None
    # Not among the inputs' notices, which stay with the risks: each plan keeps its own.
    findings.doubts.extend(unusual_numbers(study.model_dump(include=set(LATER_TABLES))))
    _look_at_own_folder(study, findings)
    return Examination(None if findings.stops else inputs, findings)


def region_of(study: Study) -> Region | None:
    """The study's region alone. None if the layer that gives it cannot be read."""
    with suppress(InputError):
        return _find_region(study, {}, Findings())[0]
    return None


def has_osm_data(study: Study, findings: Findings) -> bool:
    """Whether maps must credit OpenStreetMap. Generated data only imitates its columns."""
    return bool(findings.from_osm) and not study.generated


def _look_at_own_folder(study: Study, findings: Findings) -> None:
    if folder := findings.attempt(read_own_folder, study):
        findings.warnings.extend(folder.warnings)
        findings.facts["[dbt]"] = [
            f"{folder.path.name}/ has {folder.contents}",
            "This folder is code. It runs only because [dbt] path names it, and not in `check`.",
            "It runs with the rights of the database's owner. If it is not yours, read it first.",
        ]


def _read(study: Study, findings: Findings, so_far: ReadSoFar) -> Inputs | None:
    attempt, about = findings.attempt, findings.about
    if study.wealth and study.population.wealth:
        findings.problems.append("The study has both [population] wealth and [wealth]. Keep one.")
    opened = _open_maps(study, findings)
    region, districts, census = _find_region(study, opened, findings)
    so_far.region, so_far.districts = region, districts

    sites = _read_all_sites(study, region, findings)
    population = None
    if census and region:
        population = attempt(place_population, census, study, region, about("[population]"))
    homes = attempt(read_homes, study.homes, about("[homes]"), region) if study.homes else None
    if population and homes and region:
        at_homes = PeopleAtHomes(population.batches, homes, region)
        at_homes.report(population.people, not isinstance(census, Census), about("[homes]"))
        population = population._replace(batches=at_homes)
    wealth = study.wealth and attempt(read_wealth, study.wealth, about("[wealth]"), region)
    reach_m = max(ROAD_REACH_M, 2 * study.walking.radius_m)
    roads = attempt(read_roads, study.roads, about("[roads]"), region, reach_m)
    if region is None:
        for source in opened.values():
            attempt(source.check_alone)
        return None
    so_far.sites, so_far.wealth, so_far.roads = sites.copy(), wealth or None, roads
    so_far.population, so_far.homes = population.batches if population else None, homes

    inside = sites[sites.pop("is_inside").astype(bool)]
    spread_m = population.spread_m if population else 0.0
    bounds = grid_bounds(region, inside, roads[1] if roads else None, spread_m, study)
    read = {key: attempt(source.over, region, bounds, study.grid) for key, source in opened.items()}
    maps = {key: flood for key, flood in read.items() if flood}
    waters = attempt(permanent_water, study, maps.values(), region, bounds, about("[water]"))
    so_far.bounds, so_far.maps, so_far.water = bounds, maps, waters[0] if waters else None
    if findings.problems or not (population and roads and waters):
        return None

    water, passes, soft_ground = waters
    maps = with_included_floods(maps, study)
    channels = survey_floods(maps, study, bounds, findings)
    people = population.batches
    if len(water):
        people = on_land = PeopleOnLand(people, water, region, bounds)
        report_moved(on_land, population.people, about("[population]"))
        roads = cut_at_water(roads, water, passes, about("[roads]"))
    for key, flood in maps.items():
        tiles = partial(without_water, flood.tiles, water, study.grid)
        maps[key] = replace(flood, tiles=tiles, unknown=unknown_ground(flood, water, bounds))
    if spread_m and study.population.spread_m is None:
        unknown = Patches(np.concatenate([flood.unknown for flood in maps.values()]))
        people = kept_on_the_map(people, unknown)
    so_far.population, so_far.roads, so_far.maps = people, roads, maps
    so_far.is_water_applied = True
    own_kind = census.wealth_kind if isinstance(census, Census) else "positive"
    inputs = Inputs(
        srid=int(region.crs.to_epsg() or 0),
        bounds=bounds,
        outline=region.outline(study.grid.cell_m),
        floods={name: flood for (name, is_walking), flood in maps.items() if not is_walking},
        walking_floods={name: flood for (name, is_walking), flood in maps.items() if is_walking},
        districts=districts,
        population=people,
        people=population.people,
        spread_m=spread_m,
        is_fine_grained=bool(homes) or not isinstance(census, Census),
        wealth=wealth[0] if wealth else None,
        wealth_kind=wealth[1] if wealth else own_kind,
        sites=sites,
        nodes=roads[0],
        arcs=roads[1],
        water=water.polygons,
        channels=channels,
        soft_ground=soft_ground.polygons,
        has_osm_data=has_osm_data(study, findings),
    )
    for key, flood in maps.items():
        report_unknown(opened[key], flood, inputs, region, study)
    report_channels(inputs, about("[population]"))
    decisions = (Notice("decision", decision) for decision in findings.decisions)
    notices = (*map(Notice.of_accepted, findings.doubts), *decisions)
    return replace(inputs, warnings=tuple(findings.warnings), notices=notices)


def _find_region(
    study: Study, opened: dict[MapKey, OpenedMap], findings: Findings
) -> tuple[Region | None, pd.DataFrame, Census | list[Raster] | None]:
    """The boundary gives the region, and an extract is cut to it. Failing that, the people do."""
    attempt, about = findings.attempt, findings.about
    named = attempt(named_crs, study.crs) if study.crs else None
    region, districts = None, pd.DataFrame({"district": [], "geometry": []}, dtype=object)
    if found := attempt(bounded_region, study, named, opened.values(), findings):
        region, districts = found
    box = region.degrees() if region else None
    census = attempt(read_population, study.population, about("[population]"), box)
    if census and not study.boundary:
        region = attempt(populated_region, census, study, named, opened.values())
    if region:
        findings.note(f"works in {crs_name(region.crs)}")
    return region, districts, census


def _open_maps(study: Study, findings: Findings) -> dict[MapKey, OpenedMap]:
    opened = {}
    for flood in study.flood:
        about = findings.about(flood_key(flood.name, len(study.flood)))
        for is_walking, layer in ((False, flood), (True, flood.walking_map)):
            if layer and (found := findings.attempt(OpenedMap, layer, about)):
                opened[flood.name, is_walking] = found
    return opened


def _read_all_sites(study: Study, region: Region | None, findings: Findings) -> pd.DataFrame:
    radius_m, candidates = study.walking.radius_m, study.candidates
    layers = {"[candidates]": candidates.is_listed and candidates, "[existing]": study.existing}
    read = [
        findings.attempt(read_sites, layer, findings.about(key), region, study)
        for key, layer in layers.items()
        if layer
    ]
    if candidates.find:
        findings.about("[candidates]").note(
            f"`run` will look for dry plots of {candidates.plot_m2:,g} m² near roads and people in "
            f"need: up to {candidates.per_neighbourhood} in each square of "
            f"{candidates.neighbourhood_m:,g} m"
        )
    frames = [frame for frame in read if frame is not None and len(frame)]
    if not (frames and region):
        return pd.DataFrame(columns=[*SITE_COLUMNS, "geometry", "is_inside"])
    sites = pd.concat(frames, ignore_index=True)
    cells_in_range = min(math.pi * radius_m**2, region.area.area) / study.grid.cell_m**2
    limits.PAIRS.enforce(
        sites["is_inside"].sum() * cells_in_range,
        f"The study's {sites['is_inside'].sum():,} sites give up to",
        "Keep fewer with [candidates] where, raise [grid] cell_m, or lower [walking] radius_m.",
    )
    return sites


def read_inputs(study: Study) -> Inputs:
    """The study's inputs, checked as by `highground check`. One InputError lists every problem."""
    inputs, findings = examine(study)
    if inputs is None:
        raise InputError("\n".join(findings.stops))
    return inputs
