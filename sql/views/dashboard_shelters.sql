create or replace view highground.dashboard_shelters as
select
    latest.study,
    latest.flood,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.role,
    sites.capacity,
    sites.people,
    sites.load_pct,
    60 * sites.mean_walk_hours as mean_walk_minutes,
    60 * sites.max_walk_hours as max_walk_minutes,
    (
        select sites.flood_depth_m from highground.snapshot_sites as measured
        where
            (measured.snapshot_id, measured.flood, measured.kind, measured.site_id)
            = (latest.snapshot_id, latest.flood, sites.kind, sites.site_id)
            and (measured.is_on_map or sites.flood_depth_m > 0)
    ) as flood_depth_m,
    sites.people_too_deep,
    sites.people_leave_early
from highground.dashboard_floods as latest
cross join lateral (
    select * from highground.flood_shelter_load as sites
    where sites.run_id = latest.run_id and sites.flood = latest.flood
    offset 0
) as sites;

comment on view highground.dashboard_shelters is
'For a dashboard: one row for each study, flood and shelter of its latest plan.';
comment on column highground.dashboard_shelters.mean_walk_minutes is
'The mean walk of the people sent here. Null if nobody is.';
comment on column highground.dashboard_shelters.max_walk_minutes is
'The longest walk of the people sent here.';
comment on column highground.dashboard_shelters.flood_depth_m is
'The mean depth over the wet part of the footprint. 0 if it is dry, and null if that is unknown.';
