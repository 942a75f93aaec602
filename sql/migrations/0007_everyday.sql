-- The everyday questions. The flood_ views answer them for any run and flood. The others answer
-- them for the latest plan of each study in its design flood, so that sums count nobody twice.
--
-- Sums sit in lateral subqueries, so that a question about one run reads that run alone.

create view highground.flood_run_cells as
select
    (runs.run_id::bigint << 32) + cells.fid as fid,
    runs.run_id,
    floods.flood,
    cells.cell_id,
    cells.district,
    cells.people,
    cells.demand,
    coalesce(cells.people_new, 0) as people_new,
    coalesce(cells.people_existing, 0) as people_existing,
    coalesce(cells.people_filled, 0) as people_filled,
    coalesce(cells.people_unserved, 0) as people_unserved,
    cells.reason,
    coalesce(cells.people_too_deep, 0) as people_too_deep,
    coalesce(cells.people_leave_early, 0) as people_leave_early,
    cells.has_safe_route,
    cells.hazard_class,
    cells.flood_depth_m,
    cells.flooded_share,
    cells.is_on_map,
    cells.wealth,
    cells.vulnerability,
    cells.uncovered_share,
    cells.risk,
    cells.risk_norm,
    st_x(st_centroid(cells.geom)) as lon,
    st_y(st_centroid(cells.geom)) as lat,
    cells.geom
from highground_store.runs
inner join highground.snapshot_floods as floods on runs.snapshot_id = floods.snapshot_id
cross join lateral (
    -- Every row has its cell. But a full join is never planned as a nested loop, which would take
    -- minutes on a run too new to be in the planner's statistics.
    select *  -- noqa: RF02
    from (
        select * from highground.snapshot_cells as homes
        where homes.snapshot_id = runs.snapshot_id and homes.flood = floods.flood
    ) as homes
    full join (
        select
            sent.cell_id,
            sum(sent.people) filter (where sent.step = 'new') as people_new,
            sum(sent.people) filter (where sent.step = 'existing') as people_existing,
            sum(sent.people) filter (where sent.step = 'fill') as people_filled,
            sum(sent.people) filter (where sent.too_deep) as people_too_deep,
            sum(sent.people) filter (where sent.leave_early) as people_leave_early
        from highground.flood_assignments as sent
        where sent.run_id = runs.run_id and sent.flood = floods.flood
        group by sent.cell_id
    ) as sheltered using (cell_id)
    full join (
        select unserved.cell_id, unserved.people as people_unserved, unserved.reason
        from highground_store.unserved
        where unserved.run_id = runs.run_id and unserved.flood = floods.flood
    ) as left_over using (cell_id)
    offset 0
) as cells;
call highground_store.describe(
    'highground.flood_run_cells',
    'One row for each run, flood and inhabited cell: its risk, and what becomes of its people.', '{
    "reason": "Why some get no shelter, as in unserved. Null if all get one.",
    "risk": "Gross risk x uncovered share.",
    "lon": "Longitude in degrees (WGS 84). For a cell, its centre.",
    "lat": "Latitude in degrees (WGS 84). For a cell, its centre.",
    "geom": "The square of the cell."
}'
);

create view highground.flood_shelter_load as
select
    sites.fid,
    floods.run_id,
    floods.flood,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    case
        when sites.kind = 'candidate' then 'new'
        when sites.built then 'upgraded'
        else 'existing'
    end as role,
    sites.design,
    sites.cost,
    sites.capacity,
    sites.people,
    sites.people_filled,
    greatest(sites.capacity - sites.people, 0) as spare_places,
    100 * sites.people / nullif(sites.capacity, 0) as load_pct,
    sites.flood_depth_m,
    coalesce(sites.cells, 0) as cells,
    sites.mean_walk_hours,
    sites.max_walk_hours,
    sites.max_depth_m,
    coalesce(sites.people_too_deep, 0) as people_too_deep,
    coalesce(sites.people_leave_early, 0) as people_leave_early,
    st_x(sites.geom) as lon,
    st_y(sites.geom) as lat,
    sites.geom
from highground_store.run_floods as floods
cross join lateral (
    select *  -- noqa: RF02
    from (
        select * from highground.flood_run_sites as opened
        where opened.run_id = floods.run_id and opened.flood = floods.flood
    ) as opened
    full join (
        select
            sent.kind,
            sent.site_id,
            count(distinct sent.cell_id)::integer as cells,
            sum(sent.people * sent.walk_hours) / nullif(sum(sent.people), 0) as mean_walk_hours,
            max(sent.walk_hours) as max_walk_hours,
            max(sent.max_depth_m) as max_depth_m,
            sum(sent.people) filter (where sent.too_deep) as people_too_deep,
            sum(sent.people) filter (where sent.leave_early) as people_leave_early
        from highground.flood_assignments as sent
        where sent.run_id = floods.run_id and sent.flood = floods.flood
        group by sent.kind, sent.site_id
    ) as walks using (kind, site_id)
    offset 0
) as sites;
call highground_store.describe(
    'highground.flood_shelter_load',
    'One row for each run, flood and shelter that the plan builds or uses: how full, and how far.',
    '{
    "role": "new (to be built), upgraded (existing, to be enlarged) or existing (used as it is).",
    "cost": "What the plan spends here, in the currency of the budget.",
    "capacity": "Places for people, those of an upgrade included.",
    "people": "People sent here, those seated by fill included.",
    "spare_places": "Places that stay empty.",
    "load_pct": "People, as a percentage of places.",
    "cells": "The cells that send people here.",
    "mean_walk_hours": "The mean walk of the people sent here. Null if nobody is.",
    "max_walk_hours": "The longest walk of the people sent here.",
    "max_depth_m": "The deepest water on any route to here during the flood, bridges aside.",
    "geom": "The site."
}'
);

create view highground.flood_unserved_by_reason as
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
call highground_store.describe(
    'highground.flood_unserved_by_reason',
    'One row for each run, flood and reason why people get no shelter.', '{
    "cells": "The cells where they live.",
    "people": "People who need a shelter and get none, for this reason.",
    "demand_pct": "Those people, as a percentage of all who need a shelter."
}'
);

create view highground.flood_district_totals as
select
    runs.run_id,
    floods.flood,
    totals.district,
    totals.people,
    totals.demand,
    totals.people_new,
    totals.people_existing,
    totals.people_filled,
    totals.people_unserved,
    100 * (totals.people_new + totals.people_existing) / nullif(totals.demand, 0) as covered_pct,
    totals.people_too_deep,
    totals.people_leave_early,
    totals.shelters,
    totals.upgrades,
    totals.cost
from highground_store.runs
inner join highground.snapshot_floods as floods on runs.snapshot_id = floods.snapshot_id
cross join lateral (
    -- Stacked, not joined: a district may lack people or shelters, and a study may lack districts.
    select
        parts.district,
        sum(parts.people) as people,
        sum(parts.demand) as demand,
        sum(parts.people_new) as people_new,
        sum(parts.people_existing) as people_existing,
        sum(parts.people_filled) as people_filled,
        sum(parts.people_unserved) as people_unserved,
        sum(parts.people_too_deep) as people_too_deep,
        sum(parts.people_leave_early) as people_leave_early,
        (count(*) filter (where parts.kind = 'candidate'))::integer as shelters,
        (count(*) filter (where parts.kind = 'existing'))::integer as upgrades,
        sum(parts.cost) as cost
    from (
        select
            cells.district, cells.people, cells.demand, cells.people_new, cells.people_existing,
            cells.people_filled, cells.people_unserved, cells.people_too_deep,
            cells.people_leave_early, null as kind, 0 as cost
        from highground.flood_run_cells as cells
        where cells.run_id = runs.run_id and cells.flood = floods.flood
        union all
        select sites.district, 0, 0, 0, 0, 0, 0, 0, 0, sites.kind, sites.cost  -- noqa: AL03
        from highground.flood_run_sites as sites
        where sites.run_id = runs.run_id and sites.flood = floods.flood and sites.built
        union all
        select districts.district, 0, 0, 0, 0, 0, 0, 0, 0, null, 0  -- noqa: AL03
        from highground.snapshot_districts as districts
        where districts.snapshot_id = runs.snapshot_id
    ) as parts
    group by parts.district
) as totals;
call highground_store.describe(
    'highground.flood_district_totals',
    'One row for each run, flood and district. People count where they live.',
    '{
    "district": "The district. Null for what lies in none, as all does in a study without districts.",
    "cost": "The cost of all that is built in the district."
}'
);

create view highground_store.latest_runs as
select
    studies.study,
    studies.run_id,
    studies.snapshot_id,
    snapshots.design_flood as flood
from highground.studies
inner join highground.snapshots on studies.snapshot_id = snapshots.snapshot_id;

create view highground.latest_plans as
select
    latest.study,
    latest.run_id,
    runs.created_at,
    latest.flood as design_flood,
    runs.model,
    runs.weight_population,
    runs.weight_shelter,
    runs.weight_evacuation,
    runs.budget,
    runs.shelter_limit,
    runs.status,
    runs.gap,
    runs.objective,
    runs.shelters,
    runs.upgrades,
    runs.cost,
    runs.spare_places,
    runs.pr,
    runs.sr,
    runs.er,
    runs.demand,
    runs.people_new,
    runs.people_existing,
    runs.people_filled,
    runs.people_unserved,
    runs.covered_pct,
    runs.people_too_deep,
    runs.people_leave_early,
    runs.is_generated
from highground_store.latest_runs as latest
-- "offset 0" keeps the planner from working out every run and then throwing all but one away.
cross join lateral (
    select * from highground.runs
    where runs.run_id = latest.run_id offset 0
) as runs;
call highground_store.describe(
    'highground.latest_plans',
    'One row for each study: its latest plan, with its indicators in the design flood.', '{
    "objective": "The value of the model, over all floods. Risk is minimised, coverage maximised.",
    "cost": "The cost of all that is built."
}'
);

create view highground.latest_sites as
select
    sites.fid,
    latest.study,
    latest.run_id,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.design,
    sites.built,
    sites.cost,
    sites.capacity,
    sites.people,
    sites.people_filled,
    sites.flood_depth_m,
    st_x(sites.geom) as lon,
    st_y(sites.geom) as lat,
    sites.geom
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_run_sites as sites
    where sites.run_id = latest.run_id and sites.flood = latest.flood
    offset 0
) as sites;
call highground_store.describe(
    'highground.latest_sites',
    'One row for each shelter that the latest plan of a study builds or uses.', '{
    "cost": "What the plan spends here, in the currency of the budget.",
    "capacity": "Places for people, those of an upgrade included.",
    "people": "People sent here, those seated by fill included.",
    "geom": "The site."
}'
);

create view highground.latest_assignments as
select
    sent.fid,
    latest.study,
    latest.run_id,
    sent.cell_id,
    sent.kind,
    sent.site_id,
    sent.step,
    sent.people,
    sent.walk_hours,
    sent.length_m,
    sent.max_depth_m,
    sent.in_water_m,
    sent.too_deep,
    sent.leave_early,
    sent.geom
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_assignments as sent
    where sent.run_id = latest.run_id and sent.flood = latest.flood
    offset 0
) as sent;
call highground_store.describe(
    'highground.latest_assignments',
    'One row for each cell, shelter and step in the latest plan of a study: who walks where.', '{
    "people": "People sent from this cell to this shelter.",
    "geom": "The route walked."
}'
);

create view highground.latest_cells as
select
    cells.fid,
    latest.study,
    latest.run_id,
    cells.cell_id,
    cells.district,
    cells.people,
    cells.demand,
    cells.people_new,
    cells.people_existing,
    cells.people_filled,
    cells.people_unserved,
    cells.reason,
    cells.people_too_deep,
    cells.people_leave_early,
    cells.has_safe_route,
    cells.hazard_class,
    cells.flood_depth_m,
    cells.risk_norm,
    cells.lon,
    cells.lat,
    cells.geom
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_run_cells as cells
    where cells.run_id = latest.run_id and cells.flood = latest.flood
    offset 0
) as cells;
call highground_store.describe(
    'highground.latest_cells',
    'One row for each inhabited cell: what becomes of its people in the latest plan of a study.', '{
    "reason": "Why some get no shelter, as in unserved. Null if all get one.",
    "geom": "The square of the cell."
}'
);

create view highground.shelter_load as
select
    sites.fid,
    latest.study,
    latest.run_id,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    sites.role,
    sites.capacity,
    sites.people,
    sites.people_filled,
    sites.spare_places,
    sites.load_pct,
    sites.cells,
    sites.mean_walk_hours,
    sites.max_walk_hours,
    sites.max_depth_m,
    sites.people_too_deep,
    sites.people_leave_early,
    sites.lon,
    sites.lat,
    sites.geom
from highground_store.latest_runs as latest
cross join lateral (
    select * from highground.flood_shelter_load as sites
    where sites.run_id = latest.run_id and sites.flood = latest.flood
    offset 0
) as sites;
call highground_store.describe(
    'highground.shelter_load',
    'One row for each shelter in the latest plan of a study: its load, and how far people walk.',
    '{
    "capacity": "Places for people, those of an upgrade included.",
    "people": "People sent here, those seated by fill included.",
    "spare_places": "Places that stay empty.",
    "cells": "The cells that send people here.",
    "max_depth_m": "The deepest water on any route to here during the flood, bridges aside.",
    "geom": "The site."
}'
);

create view highground.unserved_by_reason as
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
call highground_store.describe(
    'highground.unserved_by_reason',
    'One row for each reason why people get no shelter in the latest plan of a study.', '{
    "cells": "The cells where they live.",
    "people": "People who need a shelter and get none, for this reason."
}'
);

create view highground.district_totals as
select
    coalesce(districts.fid, latest.run_id::bigint << 32) as fid,
    latest.study,
    latest.run_id,
    totals.district,
    totals.people,
    totals.demand,
    totals.people_new,
    totals.people_existing,
    totals.people_filled,
    totals.people_unserved,
    totals.covered_pct,
    totals.people_too_deep,
    totals.people_leave_early,
    totals.shelters,
    totals.upgrades,
    totals.cost,
    districts.geom
from highground_store.latest_runs as latest
cross join
    lateral (
        select * from highground.flood_district_totals as totals
        where totals.run_id = latest.run_id and totals.flood = latest.flood
        offset 0
    ) as totals
left join highground.snapshot_districts as districts
    on
        latest.snapshot_id = districts.snapshot_id
        and totals.district is not distinct from districts.district;
call highground_store.describe(
    'highground.district_totals',
    'One row for each district in the latest plan of a study. People count where they live.',
    '{
    "district": "The district. Null for what lies in none, as all does in a study without districts.",
    "cost": "The cost of all that is built in the district.",
    "geom": "The district. Null if the study has no boundary."
}'
);
