-- People who get no shelter, by reason
select run_id, reason, people, demand_pct, cells, flood
from highground.flood_unserved_by_reason
where run_id = :run_id and flood = any(:floods)
order by array_position(:floods, flood), people desc, reason asc;
