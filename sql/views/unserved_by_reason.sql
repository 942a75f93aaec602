create or replace view highground.unserved_by_reason as
select
    latest.study,
    latest.run_id,
    reasons.reason,
    reasons.cells,
    reasons.people,
    reasons.demand_pct
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_unserved_by_reason as reasons
    where reasons.run_id = latest.run_id and reasons.flood = latest.flood
    offset 0
) as reasons;

comment on view highground.unserved_by_reason is
'One row for each reason why people get no shelter in the latest plan of a study.';
