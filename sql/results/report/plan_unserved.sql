select
    reasons.run_id,
    reasons.flood,
    reasons.reason,
    reasons.people,
    array(
        select unserved.cell_id from highground.flood_unserved as unserved
        where
            (unserved.run_id, unserved.flood, unserved.reason)
            = (reasons.run_id, reasons.flood, reasons.reason)
    ) as cells
from highground.flood_unserved_by_reason as reasons
where reasons.run_id = any(cast(:run_ids as integer[]))
order by reasons.people desc, reasons.reason asc;
