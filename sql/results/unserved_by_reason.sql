select reasons.reason, reasons.people
from highground.flood_unserved_by_reason as reasons
inner join highground.runs on reasons.run_id = runs.run_id
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
where reasons.run_id = :run_id and reasons.flood = snapshots.design_flood
order by reasons.people desc, reasons.reason asc;
