{{ config(materialized='ephemeral') }}

with settings as (select * from {{ ref('stg_settings') }}),

-- Permanent water is the same in every flood's map.
water as (select min(map_id) as map_id from {{ ref('stg_floods') }}),

sites as (
    select * from {{ ref('int_places') }}
    where site_id is not null and {{ routes_are('paper') }}
),

links as (
    select distinct
        nodes.node_id as source,
        sites.node_id as target,
        st_makeline(nodes.geom, sites.geom) as geom
    from sites
    cross join settings
    cross join water
    inner join {{ ref('int_nodes') }} as nodes
        on st_dwithin(nodes.geom, sites.geom, settings.site_link_m)
    where
        nodes.cell_id is null
        and nodes.site_id is null
        and not exists (
            select 1
            from highground_gis.obstacles_on(
                water.map_id, '{water}', st_makeline(nodes.geom, sites.geom)
            )
        )
),

-- Without these, a school beside a long rural road could not be reached.
links_along_arcs as (
    select
        ends.source,
        sites.node_id as target,
        st_addpoint(
            st_makeline(array[
                st_linesubstring(ends.geom, 0, st_linelocatepoint(ends.geom, sites.geom)),
                st_closestpoint(ends.geom, sites.geom)
            ]),
            sites.geom
        ) as geom
    from sites
    cross join settings
    cross join water
    cross join
        lateral (
            select arcs.*
            from {{ ref('stg_arcs') }} as arcs
            where
                st_dwithin(arcs.geom, sites.geom, settings.site_link_m)
                and not highground_gis.crosses(
                    water.map_id, '{water}', st_shortestline(arcs.geom, sites.geom)
                )
            order by st_distance(arcs.geom, sites.geom), arcs.arc_id
            limit 1
        ) as nearest
    cross join
        lateral (
            values (nearest.source, nearest.geom), (nearest.target, st_reverse(nearest.geom))
        ) as ends (source, geom)
    where not exists (
        select 1 from links
        where links.target = sites.node_id
    )
),

lines as (
    select source, target, true as two_way, bridge, geom
    from {{ ref('stg_arcs') }}
    where {{ routes_are('paper') }} and not closes_in_flood
    union all
    select source, target, false as two_way, false as bridge, geom from links
    union all
    select source, target, false as two_way, false as bridge, geom from links_along_arcs
)

select
    sources.flood,
    false as leave_early,
    lines.source,
    lines.target,
    highground_gis.link_hours(st_length(lines.geom), sources.speed_kmh, targets.speed_kmh) as hours,
    lines.two_way,
    lines.bridge,
    lines.geom
from lines
inner join {{ ref('int_nodes') }} as sources on lines.source = sources.node_id
inner join {{ ref('int_nodes') }} as targets
    on sources.flood = targets.flood and lines.target = targets.node_id
where sources.speed_kmh + targets.speed_kmh > 0
