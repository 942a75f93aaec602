create or replace view highground.dashboard_map as
select
    latest.study,
    latest.flood,
    points.layer,
    points.people,
    points.lon,
    points.lat,
    points.radius_m,
    round(points.people) as people_rounded
from highground.dashboard_floods as latest
inner join highground.snapshots on latest.snapshot_id = snapshots.snapshot_id
cross join
    lateral (
        select
            -- A browser cannot draw every cell of a country, so they are joined into squares.
            (snapshots.settings -> 'grid' ->> 'cell_m')::double precision
            * ceil(sqrt(count(*) / 6000.0)) as side_m,
            -- The same size on the screen in any region, unless there are very many shelters.
            greatest(max(cells.y) - min(cells.y), (max(cells.x) - min(cells.x)) / 2, 1000)
            / 50 / (
                select sqrt(greatest(count(*) / 150.0, 1)) from highground_store.run_sites as sites
                where sites.run_id = latest.run_id and sites.flood = latest.flood
            ) as dot_m
        from highground.snapshot_cells as cells
        where cells.snapshot_id = latest.snapshot_id and cells.flood = latest.flood
    ) as sizes
cross join lateral (
    select
        'No shelter' as layer,
        sum(cells.people) as people,
        sum(cells.people * homes.lon) / sum(cells.people) as lon,
        sum(cells.people * homes.lat) / sum(cells.people) as lat,
        0.7 * sizes.dot_m * sqrt(sum(cells.people) / max(sum(cells.people)) over ()) as radius_m
    -- A full join, for the reason given in flood_run_cells.
    from (
        select * from highground_store.unserved
        where unserved.run_id = latest.run_id and unserved.flood = latest.flood
    ) as cells
    full join (
        select
            homes.cell_id,
            homes.x,
            homes.y,
            -- The centre of a square. st_centroid would make PostgreSQL stop to compile the query.
            (st_xmin(homes.geom) + st_xmax(homes.geom)) / 2 as lon,
            (st_ymin(homes.geom) + st_ymax(homes.geom)) / 2 as lat
        from highground.snapshot_cells as homes
        where homes.snapshot_id = latest.snapshot_id and homes.flood = latest.flood
    ) as homes on cells.cell_id = homes.cell_id
    group by floor(homes.x / sizes.side_m), floor(homes.y / sizes.side_m)
    having sum(cells.people) > 0
    union all
    select
        case when sites.built then 'New or upgraded shelter' else 'Existing shelter' end as layer,
        sites.people,
        st_x(sites.geom) as lon,
        st_y(sites.geom) as lat,
        sizes.dot_m * case when sites.built then 1 else 0.71 end as radius_m
    from highground.flood_run_sites as sites
    where sites.run_id = latest.run_id and sites.flood = latest.flood
) as points;

comment on view highground.dashboard_map is
'For a dashboard''s map: one row for each study, flood and dot. A dot is a shelter of the latest '
'plan, or the people without a shelter in one cell. Above 6,000 cells, it is a square of cells.';
comment on column highground.dashboard_map.layer is
'No shelter, New or upgraded shelter, or Existing shelter.';
comment on column highground.dashboard_map.people is
'The people who get no shelter, or who are sent to this one.';
comment on column highground.dashboard_map.lon is '{{ doc("lon") }}';
comment on column highground.dashboard_map.lat is '{{ doc("lat") }}';
comment on column highground.dashboard_map.radius_m is
'How large to draw the dot. For people without a shelter, its area grows with their number. '
'A shelter''s dot is larger than any of those.';
comment on column highground.dashboard_map.people_rounded is
'people as a whole number, for labels.';
