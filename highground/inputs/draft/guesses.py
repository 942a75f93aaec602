"""Guess which download is which layer."""

from highground.inputs.draft.choices import Choice, Chooser, Rank
from highground.inputs.draft.columns import guess_keys
from highground.inputs.draft.districts import choose_boundary
from highground.inputs.draft.floods import choose_floods
from highground.inputs.draft.names import Role
from highground.inputs.draft.people import choose_population, looks_like_sites, people_header
from highground.inputs.draft.survey import Download
from highground.inputs.formats import words


def guess_layers(downloads: list[Download]) -> list[Choice]:
    """The surest guesses come first, so that the doubtful ones have fewer files to choose from."""
    chooser = Chooser(downloads)
    choose = chooser.choose
    choose("roads", _are_roads, _by_name("roads"))
    choose("existing", _are_shelters, _by_name("existing"))
    choose_population(chooser)
    choose("wealth", _holds_wealth, _by_name("wealth"))
    choose_floods(chooser)
    choose("water", _is_water, lambda d: (d.form == "polygon", d.size))
    choose_boundary(chooser)
    for suits in (lambda d: d.is_places and d.is_named("buildings"), _is_extract):
        if buildings := choose("population", suits, _by_name("population")):
            buildings.needs_total = True
    choose("candidates", lambda d: d.is_places and d.is_named("candidates"), _by_name("candidates"))
    choose("candidates", _may_be_sites, _by_name("candidates"))
    _take_people_from_spare_sites(chooser)
    for table in ("candidates", "roads", "water"):
        choose(table, _is_extract, _by_name(table))

    for choice in chooser.choices:
        if rows := choice.downloads[0].rows:
            people = people_header(rows) if choice.table == "population" else None
            found = {"people": people} if people else {}
            choice.keys = found | guess_keys(choice.table, rows) | choice.keys
    if chooser["wealth"] and (population := chooser["population"]):
        population.keys.pop("wealth", None)
    return chooser.choices


def _by_name(role: Role) -> Rank:
    return lambda d: (d.is_named(role), not d.is_named("other"), not people_header(d.rows), d.size)


def _is_extract(d: Download) -> bool:
    return d.form == "osm"


def _are_roads(d: Download) -> bool:
    is_other = d.is_named("other") or d.is_named("water")
    return d.form == "line" and (d.is_named("roads") or not is_other)


def _are_shelters(d: Download) -> bool:
    is_other = "candidat" in d.words or d.is_named("population")
    return d.is_places and d.is_named("existing") and not is_other


def _holds_wealth(d: Download) -> bool:
    if d.rows and d.is_places:
        has_column = d.rows.matching(words.HEADERS["value"]) and not looks_like_sites(d)
        return d.is_named("wealth") or bool(has_column)
    return d.form == "raster" and d.is_named("wealth")


def _is_water(d: Download) -> bool:
    """A raster called "river" may as well be a flood of that river."""
    has_shape = d.form in ("line", "polygon") or (d.form == "raster" and "mask" in d.words)
    roles: tuple[Role, ...] = ("flood", "boundary", "candidates", "buildings", "other")
    return has_shape and d.is_named("water") and not any(map(d.is_named, roles))


def _may_be_sites(d: Download) -> bool:
    roles: tuple[Role, ...] = ("flood", "population", "water", "other")
    return d.is_places and not any(map(d.is_named, roles))


def _take_people_from_spare_sites(chooser: Chooser) -> None:
    """With no other source of people, "village_sites.csv" is one if it counts them."""
    if (sites := chooser["candidates"]) and not chooser["population"]:
        for spare in [d for d in sites.rivals if people_header(d.rows)][:1]:
            sites.rivals = [rival for rival in sites.rivals if rival is not spare]
            chooser.add(Choice("population", [spare]))
