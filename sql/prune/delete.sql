-- Families first: they hold on to their runs, as runs do to their snapshots.

delete from highground.sweeps
where sweep_id = any(cast(:sweeps as integer[]));

delete from highground.comparisons
where comparison_id = any(cast(:comparisons as integer[]));

delete from highground.why_not
where why_not_id = any(cast(:why_nots as integer[]));

delete from highground_store.runs
where run_id = any(cast(:runs as integer[]));

delete from highground.snapshots
where snapshot_id = any(cast(:snapshots as integer[]));
