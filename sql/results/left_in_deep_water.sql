select coalesce(sum(cells.people_unserved_in_deep_water), 0) as people
from highground.flood_run_cells as cells
where
    cells.run_id = :run_id
    and cells.flood = (
        select snapshots.design_flood from highground.snapshots
        where snapshots.snapshot_id = :snapshot_id
    );
