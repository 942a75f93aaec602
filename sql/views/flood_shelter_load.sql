create or replace view highground.flood_shelter_load as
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
    sites.geom,
    sites.is_found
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
            sum(sent.people_leave_early) as people_leave_early
        from highground.flood_assignments as sent
        where sent.run_id = floods.run_id and sent.flood = floods.flood
        group by sent.kind, sent.site_id
    ) as walks using (kind, site_id)
    offset 0
) as sites;

comment on view highground.flood_shelter_load is
'One row for each run, flood and shelter that the plan builds or uses: how full, and how far.';
comment on column highground.flood_shelter_load.kind is '{{ doc("kind") }}';
comment on column highground.flood_shelter_load.site_id is '{{ doc("site_id") }}';
comment on column highground.flood_shelter_load.role is
'new (to be built), upgraded (existing, to be made larger) or existing (used as it is).';
comment on column highground.flood_shelter_load.spare_places is 'Places that stay empty.';
comment on column highground.flood_shelter_load.load_pct is 'People, as a percentage of places.';
comment on column highground.flood_shelter_load.cells is 'How many cells send people here.';
comment on column highground.flood_shelter_load.mean_walk_hours is
'The mean walk of the people sent here. Null if nobody is.';
comment on column highground.flood_shelter_load.max_walk_hours is
'The longest walk of the people sent here.';
comment on column highground.flood_shelter_load.max_depth_m is
'The deepest water on any route to here during the flood, not counting bridges.';
comment on column highground.flood_shelter_load.people_too_deep is
'People sent here whose walk is too deep, as in assignments.too_deep.';
comment on column highground.flood_shelter_load.people_leave_early is
'People sent here who must walk before the water comes.';
comment on column highground.flood_shelter_load.lon is '{{ doc("lon") }}';
comment on column highground.flood_shelter_load.lat is '{{ doc("lat") }}';
