{{ config(indexes=[{'columns': ['geom'], 'type': 'gist'}]) }}

with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

-- Safe routes need only the nodes where a leg joins a road, to tell which piece it joins.
road_nodes as (
    select
        node_id,
        geom
    from {{ ref('stg_nodes') }}
    where {{ routes_are('paper') }}
    union all
    (
        select distinct on (road_node)
            road_node,
            geom
        from {{ ref('int_safe_joins') }}
        order by road_node, arc_id
    )
)

select
    floods.flood,
    road_nodes.node_id,
    null::integer as cell_id,
    null as kind,
    null as site_id,
    -- Safe routes are timed along their length, and not from the depth at their nodes.
    case when settings.routes = 'paper' then (
        select {{ walking_speed_kmh('water.flood_depth_m') }}
        from highground_gis.flood_in_square(
            floods.map_id,
            settings.cell_m,
            settings.pixel_m,
            st_x(road_nodes.geom),
            st_y(road_nodes.geom),
            settings.node_square_m
        ) as water
    ) end as speed_kmh,
    null::real[] as clear_m,
    road_nodes.geom
from floods
cross join settings
cross join road_nodes
union all
select
    floods.flood,
    places.node_id,
    places.cell_id,
    places.kind,
    places.site_id,
    case
        when settings.routes = 'paper'
            then {{ walking_speed_kmh('coalesce(cells.flood_depth_m, sites.flood_depth_m)') }}
    end as speed_kmh,
    views.clear_m,
    places.geom
from floods
cross join settings
cross join {{ ref('int_places') }} as places
left join {{ ref('int_cell_views') }} as views on places.node_id = views.node_id
left join {{ ref('int_cell_floods') }} as cells
    on floods.flood = cells.flood and places.cell_id = cells.cell_id
left join {{ ref('int_site_floods') }} as sites
    on (floods.flood, places.kind, places.site_id) = (sites.flood, sites.kind, sites.site_id)
