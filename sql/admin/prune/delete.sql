-- Families first: they hold on to their runs, as runs do to their snapshots.

delete from highground_store.refreshes
where refresh_id = any(cast(:refreshes as bigint[]));

delete from highground.sweeps
where sweep_id = any(cast(:sweeps as integer[]));

delete from highground.comparisons
where comparison_id = any(cast(:comparisons as integer[]));

delete from highground.why_not
where why_not_id = any(cast(:why_nots as integer[]));

delete from highground_store.stresses
where stress_id = any(cast(:stresses as integer[]));

delete from highground_store.runs
where run_id = any(cast(:runs as integer[]));

delete from highground.snapshots
where snapshot_id = any(cast(:snapshots as integer[]));
