with sweep as (
    insert into highground.sweeps (study, snapshot_id, impossible, is_curve)
    values (:study, :snapshot_id, cast(:impossible as text[]), :is_curve)
    returning sweep_id
),

members as (
    insert into highground_store.sweep_runs (run_id, sweep_id, is_unbeaten)
    select plans.run_id, sweep.sweep_id, plans.is_unbeaten
    from sweep
    cross join
        unnest(cast(:run_ids as integer[]), cast(:unbeaten as boolean[]))
            as plans (run_id, is_unbeaten)
)

select sweep_id from sweep;
