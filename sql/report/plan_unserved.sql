select
    run_id,
    flood,
    reason,
    sum(people) as people,
    array_agg(cell_id) as cells
from highground_store.unserved
where run_id = any(cast(:run_ids as integer[]))
group by run_id, flood, reason
order by people desc, reason asc;
