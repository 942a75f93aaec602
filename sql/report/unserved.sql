select
    unserved.reason,
    sum(unserved.people) as people,
    coalesce(
        sum(unserved.people) filter (where cells.hazard_class in ('medium', 'high')), 0
    ) as people_exposed
from highground_store.unserved
inner join highground.snapshot_cells as cells
    on
        (cells.snapshot_id, cells.flood, cells.cell_id)
        = (:snapshot_id, unserved.flood, unserved.cell_id)
where unserved.run_id = :run_id and unserved.flood = :flood
group by unserved.reason
order by people desc, unserved.reason asc;
