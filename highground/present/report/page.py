import json
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import Any

from highground.atomic import replacing
from highground.database.connection import reading_results
from highground.errors import InputError
from highground.messages import Language
from highground.pipeline.plans.neighbours import close_shelters
from highground.present.report import assets, charts
from highground.present.report.alternatives import Alternatives, deaths_beyond, read_alternatives
from highground.present.report.flood_picture import (
    DEPTH_COLOURS,
    PERMANENT_COLOUR,
    UNKNOWN_COLOUR,
    depth_breaks,
)
from highground.present.report.map_data import PlanMaps, RegionMap, read_plan_maps, read_region_map
from highground.present.report.opening import district_labels, read_rival
from highground.present.report.queries import Queries
from highground.study.models import MODELS
from highground.wording import roughly

_STYLES = ("page", "summary", "opening", "map", "tables", "charts", "print")
# Each may use those before it.
_SCRIPTS = (
    *("unpack", "wording", "elements", "model", "views", "layers", "pins", "legend", "details"),
    *("map", "side_by_side", "main"),
)
# The columns of sql/results/report/plans.sql by which plans are set side by side.
# A group is shown only if some plan has its first figure. "deaths" is a range of two columns.
FIGURE_GROUPS = {
    "works": ("shelters", "upgrades", "cost"),
    "lives": ("need", "people_sheltered", "people_added", "sheltered_pct", "deaths"),
    "paper": ("covered_pct", "pr", "sr", "er"),
    "sending": (
        *("demand", "people_new", "people_existing", "people_filled", "people_unserved"),
        *("people_too_deep", "people_leave_early"),
    ),
}
NUMBERS = [name for names in FIGURE_GROUPS.values() for name in names if name != "deaths"]
_FIRST = ("plan", "fairness", "walking", "shelters", "design", "upgrade", "risk", "grid")
_PATHS = ("path", "walking_path")


def write_report(run_id: int, out: str | Path, lang: str = "en") -> Path:
    """Write the report of a stored run to `out`, whole or not at all. Returns `out`."""
    out = Path(out).expanduser()
    if out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{out} cannot hold a report. Give a name that ends in .html.")
    with reading_results() as connection:
        page = _page(Queries(connection, run_id), lang)
    with replacing(out) as draft:
        draft.write_text(page, encoding="utf-8", newline="\n")
    return out


def _page(queries: Queries, lang: str) -> str:
    plan, run = queries.plan, queries.run
    found = Language(lang, as_html=True)
    found_names = {row.name: found("unit.found", number=row.number) for row in queries.ask("found")}
    t = Language(lang, run.model, as_html=True, names=found_names)
    alternatives, region = read_alternatives(queries), read_region_map(queries)
    maps = read_plan_maps(queries, alternatives.plans, region.tolerance_m)
    shelters, districts = queries.ask("shelters").all(), queries.ask("districts").all()
    built = [shelter for shelter in shelters if shelter.built]  # numbered in this order
    templates = assets.templates("highground.present.report")
    templates.globals.update(
        t=t,
        result=plan,
        run=run,
        model=run.chosen_by,
        models=MODELS,
        settings=queries.settings,
        snapshot=queries.snapshot,
        floods=queries.floods,
        built=built,
        used_existing=[shelter for shelter in shelters if not shelter.built],
        shelters_today=queries.ask("existing").all(),
        districts=districts if any(row.district for row in districts) else [],
        exposed=queries.ask("people_exposed").one(),
        dangers={danger.code: danger for danger in plan.dangers},
        close_shelters=close_shelters(queries.connection, run.run_id, run.settings),
        alternatives=alternatives,
        stress=alternatives.stress,
        votes=alternatives.votes,
        found_names=found_names,
        in_language=lambda names: [found_names.get(name, name) for name in names],
        region=region,
        maps=maps,
        charts=charts,
        figure_groups=FIGURE_GROUPS,
        own=alternatives.plans[0],
        deaths_beyond=deaths_beyond,
        roughly=roughly,
    )
    return templates.get_template("page.html.j2").render(
        rival=read_rival(queries, alternatives),
        district_labels=district_labels,
        setting_tables=setting_tables(queries.settings),
        data=_script_data(queries, t, alternatives, region, maps)
        | {"found_names": found_names, "numbered": [shelter.site for shelter in built]},
        **assets.inlined(assets.styles(_STYLES), assets.scripts(_SCRIPTS)),
    )


def _script_data(
    queries: Queries, t: Language, alternatives: Alternatives, region: RegionMap, maps: PlanMaps
) -> dict[str, Any]:
    settings, votes = queries.settings, alternatives.votes
    return {
        **region.data,
        "messages": t.messages,
        "currency": queries.run.currency,
        "has_osm_data": queries.snapshot.has_osm_data,
        "has_exposure": queries.snapshot.has_exposure,
        "figure_groups": list(FIGURE_GROUPS.items()),
        "frame": region.frame,
        "wealth_is_vulnerability": queries.floods[0].wealth_is_vulnerability,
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
        "voters": votes.voters if votes else 0,
        "votes": votes.by_site if votes else {},
        "are_draws": alternatives.stress is not None,
        "routes": maps.routes,
        "plans": [
            {
                **{key: getattr(plan, key) for key in ("run_id", "model", *NUMBERS)},
                # Estimates are rounded here alone, so that the page never rounds them two ways.
                "deaths": t.range_of(plan, "deaths_avoided"),
                "traits": MODELS[plan.model]._asdict(),
                "outcomes": maps.outcomes[plan.run_id],
            }
            for plan in maps.plans
        ],
    }


def setting_tables(settings: dict[str, Any]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each table of the study file with the keys that have a value, written as in that file."""
    for name in (*_FIRST, *sorted(settings.keys() - set(_FIRST))):
        value = settings.get(name)
        for table in value if isinstance(value, list) else [value]:
            if isinstance(table, dict) and (keys := list(_keys(table))):
                is_one_of_many = isinstance(value, list) and len(value) > 1
                yield f"[[{name}]]" if is_one_of_many or name == "design" else f"[{name}]", keys


def _keys(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in sorted(table.items()):
        if value is None or value == []:
            continue
        if isinstance(value, dict):
            yield from _keys(value, f"{prefix}{key}.")
        else:
            yield prefix + key, json.dumps(_shown(value, key in _PATHS), ensure_ascii=False)


def _shown(value: Any, is_path: bool) -> Any:
    if is_path and isinstance(value, list):
        return [_shown(path, is_path) for path in value]
    if is_path:  # the page is sent to others, who have no use for the author's folders
        return PureWindowsPath(value).name  # parts at / and \\
    return int(value) if isinstance(value, float) and value.is_integer() else value
