"""Put the page together, and write it."""

from pathlib import Path
from typing import Any

from highground.atomic import replacing
from highground.database.connection import reading_results
from highground.errors import InputError
from highground.report import assets, charts
from highground.report.alternatives import Alternatives, deaths_beyond, read_alternatives
from highground.report.figures import FIGURE_GROUPS, NUMBERS
from highground.report.findings import Findings, read_findings
from highground.report.flood_picture import (
    DEPTH_COLOURS,
    PERMANENT_COLOUR,
    UNKNOWN_COLOUR,
    depth_breaks,
)
from highground.report.opening import district_labels, read_rival
from highground.report.plan_maps import PlanMaps, read_plan_maps
from highground.report.provenance import setting_tables
from highground.report.region_map import RegionMap, read_region_map
from highground.report.source import Source
from highground.report.wording import Wording, roughly

_STYLES = ("page", "summary", "opening", "map", "tables", "charts", "print")
# Each may use those before it.
_SCRIPTS = (
    *("unpack", "wording", "elements", "model", "views", "layers", "pins", "legend", "details"),
    *("map", "side_by_side", "main"),
)


def write_report(run_id: int, out: str | Path, lang: str = "en") -> Path:
    """Write the report of a stored run to `out`, whole or not at all. Returns `out`."""
    out, wording = Path(out).expanduser(), Wording(lang)
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out} cannot hold a report. Give a name that ends in .html.")
    with reading_results() as connection:
        page = _page(Source(connection, run_id), wording)
    with replacing(out) as draft:
        draft.write_text(page, encoding="utf-8", newline="\n")
    return out


def _page(source: Source, wording: Wording) -> str:
    findings, alternatives = read_findings(source), read_alternatives(source)
    region = read_region_map(source)
    maps = read_plan_maps(source, alternatives.plans, region.tolerance_m)
    found_names = {
        row.name: wording("unit.found", number=row.number) for row in source.ask("found")
    }

    templates = assets.templates("highground.report")
    templates.globals.update(
        t=wording,
        run=source.run,
        settings=source.settings,
        snapshot=source.snapshot,
        floods=source.floods,
        findings=findings,
        alternatives=alternatives,
        stress=alternatives.stress,
        votes=alternatives.votes,
        found_names=found_names,
        in_language=lambda names: [found_names.get(name, name) for name in names],
        region=region,
        maps=maps,
        charts=charts,
        is_lives=source.is_lives,
        figure_groups=FIGURE_GROUPS,
        own=alternatives.plans[0],
        deaths_beyond=deaths_beyond,
        roughly=roughly,
    )
    return templates.get_template("page.html.j2").render(
        rival=read_rival(source, alternatives),
        district_labels=district_labels,
        setting_tables=setting_tables(source.settings),
        data=_script_data(source, wording, findings, alternatives, region, maps)
        | {"found_names": found_names},
        **assets.inlined(assets.styles(_STYLES), assets.scripts(_SCRIPTS)),
    )


def _script_data(
    source: Source,
    wording: Wording,
    findings: Findings,
    alternatives: Alternatives,
    region: RegionMap,
    maps: PlanMaps,
) -> dict[str, Any]:
    settings, votes = source.settings, alternatives.votes
    return {
        **region.data,
        "messages": wording.messages,
        "currency": source.run.currency,
        "has_osm_data": source.snapshot.has_osm_data,
        "has_exposure": source.snapshot.has_exposure,
        "figure_groups": list(FIGURE_GROUPS.items()),
        "frame": region.frame,
        "wealth_is_vulnerability": source.floods[0].wealth_is_vulnerability,
        "settings": {table: settings[table] for table in ("grid", "risk", "walking", "upgrade")},
        "depths": {
            "breaks": depth_breaks(settings["walking"]["max_depth_m"]),
            "colours": DEPTH_COLOURS,
            "permanent": PERMANENT_COLOUR,
            "unknown": UNKNOWN_COLOUR,
        },
        "pictures": [
            {key: getattr(picture, key) for key in ("bounds", "has_permanent_water", "has_unknown")}
            for picture in region.pictures
        ],
        "numbered": [shelter.site for shelter in findings.built],
        "voters": votes.voters if votes else 0,
        "votes": votes.by_site if votes else {},
        "are_draws": alternatives.stress is not None,
        "routes": maps.routes,
        "plans": [
            {
                **{key: getattr(plan, key) for key in ("run_id", "model", *NUMBERS)},
                # Estimates are rounded here alone, so that the page never rounds them two ways.
                "deaths": wording.estimate(plan.deaths_avoided_low, plan.deaths_avoided_high),
                "outcomes": maps.outcomes[plan.run_id],
            }
            for plan in maps.plans
        ],
    }
