create or replace view highground.dashboard_plans as
select
    latest.study,
    latest.flood,
    latest.run_id,
    runs.created_at,
    runs.model,
    runs.status,
    runs.is_generated,
    runs.is_outdated,
    runs.shelters,
    runs.upgrades,
    runs.cost,
    runs.currency,
    exposed.people_in_water,
    exposed.people_off_map,
    floods.demand,
    floods.people_new + floods.people_existing + floods.people_filled as people_sheltered,
    floods.people_new,
    floods.people_unserved,
    floods.people_too_deep,
    floods.people_leave_early
from highground.dashboard_floods as latest
inner join highground.run_floods as floods
    on latest.run_id = floods.run_id and latest.flood = floods.flood
cross join
    lateral (
        select * from highground.runs
        where runs.run_id = latest.run_id offset 0
    ) as runs
cross join lateral (
    select
        sum(cells.people_in_water) as people_in_water,
        sum(cells.people_off_map) as people_off_map
    from highground.snapshot_cells as cells
    where cells.snapshot_id = latest.snapshot_id and cells.flood = latest.flood
) as exposed;

comment on view highground.dashboard_plans is
'For a dashboard: one row for each study and flood, with the headline figures of its latest plan.';
comment on column highground.dashboard_plans.people_in_water is
'People who live in flood water. Null for a snapshot that did not measure it.';
comment on column highground.dashboard_plans.people_sheltered is
'People who get a place in any shelter, new or existing, including spare places given by fill.';
comment on column highground.dashboard_plans.people_off_map is
'People who live where the depth is unknown.';
