create or replace view highground.flood_unserved_by_reason as
select
    floods.run_id,
    floods.flood,
    reasons.reason,
    reasons.cells,
    reasons.people,
    100 * reasons.people / nullif(floods.demand, 0) as demand_pct
from highground_store.run_floods as floods
cross join lateral (
    select unserved.reason, count(*)::integer as cells, sum(unserved.people) as people
    from highground_store.unserved
    where unserved.run_id = floods.run_id and unserved.flood = floods.flood
    group by unserved.reason
) as reasons;

comment on view highground.flood_unserved_by_reason is
'One row for each run, flood and reason why people get no shelter.';
comment on column highground.flood_unserved_by_reason.cells is 'How many cells they live in.';
comment on column highground.flood_unserved_by_reason.people is
'People who need a shelter and get none, for this reason.';
comment on column highground.flood_unserved_by_reason.demand_pct is
'Those people, as a percentage of all who need a shelter.';
