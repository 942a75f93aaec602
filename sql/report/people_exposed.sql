-- The people with no shelter whose cell is widely flooded.
select coalesce(sum(people_unserved), 0) as people
from highground.flood_run_cells
where run_id = :run_id and flood = :flood and hazard_class in ('medium', 'high');
