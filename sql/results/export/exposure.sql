-- Who lives in water, and what it does to the existing shelters
select :run_id as run_id, totals.*  -- noqa: AM04
from highground.flood_totals as totals
where totals.snapshot_id = :snapshot_id and totals.flood = any(:floods)
order by array_position(:floods, totals.flood);
