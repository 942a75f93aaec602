select reasons.reason, reasons.people
from highground.flood_unserved_by_reason as reasons
inner join highground_store.design_floods as design
    on reasons.run_id = design.run_id and reasons.flood = design.flood
where reasons.run_id = :run_id
order by reasons.people desc, reasons.reason asc;
