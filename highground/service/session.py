"""Plans on one published snapshot. Needs neither dbt nor Prefect. See docs/commands.md."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any, Self

from sqlalchemy import Connection, Engine

from highground import solver
from highground.database.queries import execute
from highground.database.working_schemas import kept_from_pruning
from highground.errors import InputError
from highground.events import Sink, listening, progress
from highground.pipeline.plans.drafts import (
    Draft,
    draft_plan,
    shown_search,
    to_request,
    to_settings,
    with_plan,
)
from highground.pipeline.plans.risks import snapshot_risks
from highground.pipeline.plans.runs import Run
from highground.pipeline.plans.store import Origin, Publication
from highground.service.results import PlanResult, read_result
from highground.service.studies import PublishedStudy, find_study
from highground.solver import Infeasible, Plan, Request
from highground.solver.fan_out import Batch, FanOut, Job, on_cores
from highground.solver.search.watch import cancellable
from highground.solver.sweep import attempt_on

_UNTESTED = "The tests in [dbt] path have not been run on this plan. `highground adopt` runs them."


class Session:
    """A snapshot's risks, read once. What is published later does not change them."""

    def __init__(self, study: PublishedStudy, sink: Sink | None = None) -> None:
        self.study, self._sink = study, sink
        self._seconds = 0.0  # of solving, since the last plans were stored
        with study.engine.connect() as connection:
            self.risks = snapshot_risks(connection, study.snapshot_id)

    @classmethod
    def open(
        cls, study: str | Path, *, database: Engine | None = None, sink: Sink | None = None
    ) -> Self:
        """On the latest snapshot of a study, by its file or name. `sink` gets all that it says."""
        with listening(sink):
            return cls(find_study(study, to_plan=True, database=database), sink)

    @classmethod
    def of_run(cls, study: PublishedStudy, run: Run) -> Self:
        """On a run's own snapshot, with its own settings."""
        return cls(replace(study, snapshot_id=run.snapshot_id, settings=run.settings))

    def request(self, **changes: Any) -> Request:
        """The solver's request for the study, with some keys of [plan] changed."""
        return to_request(with_plan(self.study.settings, **changes), self.risks)

    def preview(self, changes: Mapping[str, Any] = {}, cancel: Event | None = None) -> Draft:
        """The best plan with some keys of [plan] changed. It does not use the database.

        Another thread may set `cancel`, and this then raises CancelledError.
        """
        with self._solving(), cancellable(cancel):
            settings = with_plan(self.study.settings, **changes)
            return self.draft(draft_plan(self.risks, settings).plan)

    def attempt(
        self, requests: Iterable[Request], fan_out: FanOut = on_cores
    ) -> list[Plan | Infeasible]:
        """Many plans at once, as `solver.attempt_many` gives them."""
        with self._solving(), shown_search():
            return attempt_on(shown("Plans", fan_out), self.risks.workspace, requests)

    def draft(self, plan: Plan) -> Draft:
        """A plan that was solved on these risks, ready to be stored."""
        return Draft(plan, self.risks, to_settings(plan.request, self.study.settings))

    def store(self, draft: Draft, name: str | None = None) -> int:
        """Trace a preview's routes and store it. Returns its run id. The latest plan stays."""
        _refuse_bad_name(name)
        if draft.risks is not self.risks:
            raise InputError("this draft is from another session. Store it there.")
        with listening(self._sink), self.storing([draft.plan], "solve", name) as (_, run_ids):
            return run_ids[0]

    def result(self, run_id: int) -> PlanResult:
        with self.study.engine.connect() as connection:
            return read_result(connection, run_id, self.study.name)

    @contextmanager
    def storing(
        self, plans: Sequence[Plan], made_by: str, name: str | None = None
    ) -> Iterator[tuple[Connection, list[int]]]:
        """Store the plans, and yield their run ids. They appear with what the caller adds."""
        study, started = self.study, time.perf_counter()
        with kept_from_pruning(study.engine) as lock:
            if not execute(lock, "pipeline/risk/snapshot_floods", id=study.snapshot_id).first():
                raise InputError(f"snapshot {study.snapshot_id} was pruned. Open a new session.")
            lock.commit()
            drafts = [self.draft(plan) for plan in plans]
            publication = Publication(study.engine, drafts, beside_list=made_by == "solve")
            spent = {"plan": self._seconds, "route": time.perf_counter() - started}
            seconds = {stage: round(s / max(1, len(plans)), 2) for stage, s in spent.items()}
            self._seconds, untested = 0.0, study.settings["dbt"]["path"] and _UNTESTED
            warnings = [warning for warning in (study.outdated, untested) if warning]
            origin = Origin(made_by, seconds, warnings, bool(study.outdated), name)
            with lock.begin():
                yield lock, publication.store(lock, study.snapshot_id, origin)

    @contextmanager
    def _solving(self) -> Iterator[None]:
        started = time.perf_counter()
        with listening(self._sink):
            yield
        self._seconds += time.perf_counter() - started


@kept_from_pruning()
def solve(
    study: str | Path,
    *,
    name: str | None = None,
    write_model: str | Path | None = None,
    **changes: Any,
) -> int:
    """Store a plan with some keys of [plan] changed, and return its id. The latest plan stays."""
    _refuse_bad_name(name)
    session = Session.open(study)
    if write_model is not None:  # first, so that an impossible request can be read too
        solver.write_model(session.risks.region, session.request(**changes), write_model)
    return session.store(session.preview(changes), name)


def _refuse_bad_name(name: str | None) -> None:
    """A plan's name must not be taken for an id."""
    if name is not None and not (name.strip() and name.isprintable() and not name.isdecimal()):
        raise InputError("a plan's name must be one line of text, and not only digits, like an id.")


def shown(work: str, fan_out: FanOut) -> FanOut:
    """A way to share out work, with a bar named `work`."""

    def with_bar(job: Job, on_done: Callable[[Batch], None]) -> None:
        done: set[int] = set()
        with progress(work, job.items) as items:

            def count(batch: Batch) -> None:
                on_done(batch)
                done.update(batch)
                items.reach(len(done))

            fan_out(job, count)

    return with_bar
