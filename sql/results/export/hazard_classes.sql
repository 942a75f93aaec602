-- Cells and people in each hazard class
select snapshot_id, hazard_class, cells, people, demand, flood
from highground.snapshot_hazard_classes
where snapshot_id = :snapshot_id and flood = any(:floods)
order by array_position(array['safe', 'low', 'medium', 'high'], hazard_class);
