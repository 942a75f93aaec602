-- The paper links a cell to thousands of road nodes, too many to test against the water one by one.
with settings as (select * from {{ ref('stg_settings') }}),

cells as (
    select
        node_id,
        geom,
        st_x(geom) as x,
        st_y(geom) as y
    from {{ ref('int_places') }}
    where cell_id is not null
),

nearest as (
    select
        cells.node_id,
        seen.degree,
        seen.distance_m
    from cells
    cross join settings
    cross join
        lateral (
            select
                wedges.degree,
                min(wedges.distance_m) as distance_m
            from {{ ref('int_water_edges') }} as edges
            cross join
                lateral highground_gis.edge_by_degree(
                    edges.x0 - cells.x, edges.y0 - cells.y, edges.x1 - cells.x, edges.y1 - cells.y
                ) as wedges
            where edges.geom && st_expand(cells.geom, settings.cell_link_m)
            group by wedges.degree
        ) as seen
),

near as (select distinct node_id from nearest)

select
    near.node_id,
    array_agg(coalesce(nearest.distance_m, 'infinity')::real order by degrees.degree) as clear_m
from near
cross join generate_series(0, 359) as degrees (degree)
left join nearest on near.node_id = nearest.node_id and degrees.degree = nearest.degree
group by near.node_id
