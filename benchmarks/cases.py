"""The cases of `make bench`. Each yields rows that set the product beside a baseline."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks import dashboard_cases, exposure_cases, reductions, request_grid, solver_cases
from benchmarks.meter import typical
from benchmarks.row import Row
from benchmarks.workbench import REPEATS, Workbench
from highground import analyses
from highground.demo import COUNTRY, DENSE_CITY, NIPPES, TINY, write_region
from highground.service.session import Session
from highground.solver import Region

_REFERENCE = Path(__file__).parents[1] / "tests" / "reference"


def solver(bench: Workbench) -> Iterator[Row]:
    yield from solver_cases.paper_model(_demo_region(bench))


def lives(bench: Workbench) -> Iterator[Row]:
    yield from solver_cases.lives_model(_demo_region(bench))


def _regions_with_designs(bench: Workbench) -> dict[str, Region]:
    demo = bench.region("grid", floods=3, settings=request_grid.DESIGNS)
    demo.write_text(demo.read_text().replace("budget = 7_000_000", "shelters = 1"))
    small = shutil.copytree(_REFERENCE, bench.folder / "reference") / "study.toml"
    small.write_text(small.read_text() + request_grid.DESIGNS)
    regions = {}
    for name, study in (("Demo", demo), ("Reference", small)):
        run = bench.highground("run", study, "--direct", "--no-report")
        regions[name] = Session.open(run.answer["study"]).risks.region
    return regions


def _demo_region(bench: Workbench) -> Region:
    return Session.open(bench.demo_run.answer["study"]).risks.region


def commands(bench: Workbench) -> Iterator[Row]:
    run, plain = bench.beside_plain_script(bench.demo, "--direct")
    yield Row("Demo, `run --direct`", "plain script", run.seconds, plain.seconds, 2, run, 1.5)

    # What a run costs however little it has to do. The demo cannot take less.
    least = bench.full_run(bench.region("tiny", TINY))
    case = f"{TINY.cells} cells, `run --direct`"
    yield Row(case, "plain script on the demo", least.seconds, plain.seconds, 2, least)

    flow, plain = bench.beside_plain_script(bench.demo)
    case = "Demo, `run` with a temporary Prefect server"
    yield Row(case, "plain script", flow.seconds, plain.seconds, 3, flow)

    again = typical([bench.highground("run", bench.demo, "--direct") for _ in range(REPEATS)])
    yield Row("Unchanged refresh", "a full run", again.seconds, run.seconds, 0.1)

    # A new count each time, so that no plan has been made before.
    solves = [bench.highground("solve", "demo", "--shelters", str(count)) for count in (11, 13, 14)]
    solve = typical(solves)
    plain = bench.plain_script(bench.demo, solve, "--shelters", "14")
    yield Row("`solve`, whole process", "plain script", solve.seconds, plain.seconds, 0.3)

    with bench.prefect_server():
        run, flow = bench.by_turns((bench.demo, "--direct"), (bench.demo,))
    yield Row("What Prefect adds", "a full run", flow.seconds - run.seconds, run.seconds, 0.25)


def settings(bench: Workbench) -> Iterator[Row]:
    studies = (
        bench.demo,
        bench.region("safe", settings='[walking]\nroutes = "safe"'),
        bench.region("three-floods", floods=3),
    )
    default, safe, three = bench.by_turns(*((study, "--direct") for study in studies))
    yield Row("Safe routes", "the paper's method", safe.seconds, default.seconds, 1.5, safe)
    yield Row("Three floods", "one flood", three.seconds, default.seconds, 2.5, three)


def stress(bench: Workbench) -> Iterator[Row]:
    """The two take turns, so that a machine whose speed drifts favours neither."""
    full_run = ("run", bench.demo, "--direct", "--force")
    rounds = [
        (bench.highground(*full_run), bench.highground("stress", "demo", memory=turn == 0))
        for turn in range(REPEATS)
    ]
    run, test = (typical(readings) for readings in zip(*rounds, strict=True))
    if test.answer["draws"] != 100:
        raise AssertionError(f"the stress test has {test.answer['draws']} draws")
    yield Row("Demo, `stress` with 100 draws", "a full run", test.seconds, run.seconds, 2, test)


def find(bench: Workbench) -> Iterator[Row]:
    for name, size in (("Demo", NIPPES), ("Dense city", DENSE_CITY)):
        listed = bench.region(f"{name} listed", size)
        both = listed.with_name("found.toml")
        text = listed.read_text().replace(f"{name} listed", f"{name} found")
        both.write_text(text.replace('"candidates.csv"', '"candidates.csv"\nfind = true'))
        without, run = bench.by_turns((listed, "--direct"), (both, "--direct"))
        if run.answer["found_site_gains"] is None:
            raise AssertionError("no site was found")
        yield Row(f"{name}, finding sites", "a full run", run.seconds, without.seconds, 2, run)


def recommended(bench: Workbench) -> Iterator[Row]:
    for name, size in (("Demo", NIPPES), ("Dense city", DENSE_CITY)):
        paper = bench.region(f"{name} paper", size)
        advised = write_region(bench.folder / name, size, name=f"{name} by default")
        base, run = bench.by_turns((paper, "--direct"), (advised, "--direct"))
        if run.answer["model"] != "lives":
            raise AssertionError(f"the plan's model is {run.answer['model']}")
        case = f"{name}, default settings"
        yield Row(case, "the paper's method", run.seconds, base.seconds, 1.4, run)


def city(bench: Workbench) -> Iterator[Row]:
    study = bench.region("city", DENSE_CITY)
    run, plain = bench.beside_plain_script(study, "--direct")
    yield Row("Dense city, people as points", "plain script", run.seconds, plain.seconds, 2, run, 3)
    exposure_cases.use_raster(study, arc_seconds=50 / 30.9)
    run, plain = bench.beside_plain_script(study, "--direct")
    yield Row("Dense city, a 50 m raster", "plain script", run.seconds, plain.seconds, 2, run, 3)


def tenfold(bench: Workbench) -> Iterator[Row]:
    demo, study = bench.demo_run, bench.region("tenfold", NIPPES.scaled(10))
    run, plain = bench.beside_plain_script(study, "--direct")
    yield Row("Ten times the demo", "the demo", run.seconds, demo.seconds, 11, run, 3)
    yield Row("Ten times the demo", "plain script", run.seconds, plain.seconds, 0.35)


def country(bench: Workbench) -> Iterator[Row]:
    demo = bench.demo_run
    study = bench.region("country", COUNTRY)
    text = study.read_text()
    for model in ("risk", "lives"):
        plan = f'model = "{model}"\ngap = 0.001\nshelters = 250'
        study.write_text(text.replace("budget = 7_000_000", plan))
        run = bench.full_run(study, repeats=1)
        if run.answer["shelters"] != 250 or run.answer["gap"] > 0.001:
            raise AssertionError(f"the country's plan is not proven within 0.1%: {run.answer}")
        case = f"A country, 250 shelters, {model} model, gap {run.answer['gap']:.3%}"
        yield Row(case, "the demo", run.seconds, demo.seconds, 25, run, 6)
        # A gap this wide keeps the sweep short. The queries need only its rows.
        analyses.sweep("country", model="risk", shelters=[10, 20, 40], gap=0.05)
        yield from dashboard_cases.queries(bench, "country", f"{model} model")


CASES = {
    "solver": solver,
    "lives": lives,
    "requests": lambda bench: request_grid.rows(_regions_with_designs(bench)),
    "reductions": lambda bench: reductions.rows(_regions_with_designs(bench)),
    "commands": commands,
    "settings": settings,
    "recommended": recommended,
    "exposure": exposure_cases.time_added,
    "disk": exposure_cases.disk,
    "stress": stress,
    "find": find,
    "city": city,
    "tenfold": tenfold,
    "country": country,
}
