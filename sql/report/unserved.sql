select reason, people
from highground.flood_unserved_by_reason
where run_id = :run_id and flood = :flood
order by people desc, reason asc;
