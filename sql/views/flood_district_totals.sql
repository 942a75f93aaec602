create or replace view highground.flood_district_totals as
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
        sum(parts.share * parts.people) as people,
        sum(parts.demand_share * parts.demand) as demand,
        sum(parts.demand_share * parts.people_new) as people_new,
        sum(parts.demand_share * parts.people_existing) as people_existing,
        sum(parts.demand_share * parts.people_filled) as people_filled,
        sum(parts.demand_share * parts.people_unserved) as people_unserved,
        sum(parts.demand_share * parts.people_too_deep) as people_too_deep,
        sum(parts.demand_share * parts.people_leave_early) as people_leave_early,
        (count(*) filter (where parts.kind = 'candidate'))::integer as shelters,
        (count(*) filter (where parts.kind = 'existing'))::integer as upgrades,
        sum(parts.cost) as cost
    from (
        select
            shares.district, shares.share, shares.demand_share, cells.people, cells.demand,
            cells.people_new, cells.people_existing, cells.people_filled, cells.people_unserved,
            cells.people_too_deep, cells.people_leave_early, null as kind, 0 as cost
        -- A full join, for the reason given in flood_run_cells.
        from (
            select * from highground.flood_run_cells as homes
            where homes.run_id = runs.run_id and homes.flood = floods.flood
        ) as cells
        full join (
            select * from highground_store.demand_shares as homes
            where homes.run_id = runs.run_id and homes.flood = floods.flood
            offset 0
        ) as shares on cells.cell_id = shares.cell_id
        union all
        select sites.district, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, sites.kind, sites.cost  -- noqa: AL03
        from highground.flood_run_sites as sites
        where sites.run_id = runs.run_id and sites.flood = floods.flood and sites.built
        union all
        select districts.district, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, null, 0  -- noqa: AL03
        from highground.snapshot_districts as districts
        where districts.snapshot_id = runs.snapshot_id
    ) as parts
    group by parts.district
) as totals;

comment on view highground.flood_district_totals is
'One row for each run, flood and district. People count where they live: a cell in several '
'districts is shared among them, as in snapshot_cell_districts. In the lives model its need is '
'shared as in snapshot_district_exposure.';
comment on column highground.flood_district_totals.district is
'The district. Null for what lies in none, as everything does in a study without districts.';
comment on column highground.flood_district_totals.people is 'Everyone who lives in the district.';
comment on column highground.flood_district_totals.demand is 'Its people who need a shelter.';
comment on column highground.flood_district_totals.people_new is
'Its people in new shelters, and in the added places of upgrades.';
comment on column highground.flood_district_totals.people_existing is
'Its people in the present places of existing shelters.';
comment on column highground.flood_district_totals.people_filled is
'Its people who are given spare places by fill.';
comment on column highground.flood_district_totals.people_unserved is
'Its people who need a shelter and get none.';
comment on column highground.flood_district_totals.covered_pct is
'As run_floods.covered_pct, for the people of this district.';
comment on column highground.flood_district_totals.people_too_deep is
'Its people whose walk is too deep, as in assignments.too_deep.';
comment on column highground.flood_district_totals.people_leave_early is
'Its people who must walk before the water comes.';
comment on column highground.flood_district_totals.shelters is
'New shelters built in the district.';
comment on column highground.flood_district_totals.upgrades is
'Existing shelters upgraded in the district.';
comment on column highground.flood_district_totals.cost is
'The cost of all that is built in the district.';
