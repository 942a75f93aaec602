-- What pruning a study deletes. A result is one plan, or a whole analysis of any kind.
-- It goes if it is neither among the newest :keep nor younger than :days days.

with members as (
    select
        'sweep' as kind,
        sweep_id as id,
        run_id
    from highground_store.sweep_runs
    union all
    select
        'comparison' as kind,
        comparison_id as id,
        unnest(array[run_id, judged_run_id]) as run_id
    from highground_store.comparison_runs
    union all
    select
        'why-not' as kind,
        why_not_id as id,
        unnest(array[run_id, forced_run_id]) as run_id
    from highground.why_not
    union all
    select
        'stress test' as kind,
        stress_id as id,
        unnest(array[run_id, offered_run_id]) as run_id
    from highground_store.stresses
),

study_runs as (
    select
        runs.run_id,
        runs.snapshot_id,
        runs.created_at,
        runs.made_by in ('run', 'solve')
        or not exists (
            select 1 from members
            where members.run_id = runs.run_id
        ) as is_a_result
    from highground_store.runs
    inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
    where snapshots.study = :study
),

results as (
    select
        'run' as kind,
        run_id as id,
        created_at
    from study_runs
    where is_a_result
    union all
    select
        'sweep' as kind,
        sweep_id as id,
        created_at
    from highground.sweeps
    where study = :study
    union all
    select
        'comparison' as kind,
        comparison_id as id,
        created_at
    from highground.comparisons
    where study = :study
    union all
    select
        'why-not' as kind,
        why_not_id as id,
        created_at
    from highground.why_not
    where study = :study
    union all
    select
        'stress test' as kind,
        stresses.stress_id as id,
        stresses.created_at
    from highground_store.stresses
    inner join study_runs on stresses.run_id = study_runs.run_id
),

beyond_newest as (
    select
        kind,
        id,
        created_at
    from results
    order by created_at desc, id desc, kind asc
    offset :keep
),

old_results as (
    select
        kind,
        id,
        created_at
    from beyond_newest
    where created_at <= now() - make_interval(days => :days)
),

-- A run stays while anything that stays needs it, be that another study's comparison.
needed_runs as (
    select unnest(array[run_id, adopted_run_id]) as run_id from highground.studies
    union
    select members.run_id
    from members
    left join old_results on members.kind = old_results.kind and members.id = old_results.id
    where old_results.id is null
    union
    select study_runs.run_id
    from study_runs
    left join old_results on old_results.kind = 'run' and study_runs.run_id = old_results.id
    where study_runs.is_a_result and old_results.id is null
),

needed_snapshots as (
    select snapshot_id from highground.studies
    union
    select study_runs.snapshot_id
    from study_runs
    inner join needed_runs on study_runs.run_id = needed_runs.run_id
    union
    select sweeps.snapshot_id
    from highground.sweeps
    left join old_results on old_results.kind = 'sweep' and sweeps.sweep_id = old_results.id
    where old_results.id is null
)

select
    kind,
    id,
    created_at
from old_results
where kind <> 'run'
union all
select
    'run' as kind,
    study_runs.run_id as id,
    study_runs.created_at
from study_runs
left join needed_runs on study_runs.run_id = needed_runs.run_id
where needed_runs.run_id is null
union all
select
    'snapshot' as kind,
    snapshots.snapshot_id as id,
    snapshots.created_at
from highground.snapshots
left join needed_snapshots on snapshots.snapshot_id = needed_snapshots.snapshot_id
where snapshots.study = :study and needed_snapshots.snapshot_id is null
order by kind, id;
