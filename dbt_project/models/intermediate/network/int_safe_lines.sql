with settings as (select * from {{ ref('stg_settings') }}),

places as (select * from {{ ref('int_places') }}),

arcs as not materialized (select * from {{ ref('int_safe_arcs') }}),

joins as (select * from {{ ref('int_safe_joins') }}),

cuts as (
    select distinct arc_id, fraction, road_node from joins
    where is_cut
),

stops as (
    select arc_id, fraction, road_node from cuts
    union all
    select arcs.arc_id, ends.fraction, ends.road_node
    from arcs
    cross join lateral (values (0, arcs.source), (1, arcs.target)) as ends (fraction, road_node)
    where arcs.arc_id in (select cuts.arc_id from cuts)
),

stretches as (
    select
        arc_id,
        road_node as source,
        fraction as starts,
        lead(road_node) over along as target,
        lead(fraction) over along as ends
    from stops
    window along as (partition by arc_id order by fraction)
),

-- One way only, so that no route runs through another cell or site.
legs as (
    select distinct
        case when places.cell_id is null then joins.road_node else places.node_id end as source,
        case when places.cell_id is null then places.node_id else joins.road_node end as target,
        case
            when places.cell_id is null then st_makeline(joins.geom, places.geom)
            else st_makeline(places.geom, joins.geom)
        end as geom
    from joins
    inner join places on joins.place_node = places.node_id
    union all
    select pairs.cell_node, pairs.site_node, st_makeline(cells.geom, sites.geom) as geom
    from {{ ref('int_pairs') }} as pairs
    cross join settings
    inner join places as cells on pairs.cell_node = cells.node_id
    inner join places as sites on pairs.site_node = sites.node_id
    where pairs.distance_m <= settings.off_road_m and {{ routes_are('safe') }}
),

lines as (
    select
        stretches.source,
        stretches.target,
        true as is_road,
        arcs.bridge,
        arcs.tunnel,
        arcs.closes_in_flood,
        st_linesubstring(arcs.geom, stretches.starts, stretches.ends) as geom
    from stretches
    inner join arcs on stretches.arc_id = arcs.arc_id
    where stretches.target is not null
    union all
    select source, target, true as is_road, bridge, tunnel, closes_in_flood, geom from arcs
    where
        not exists (
            select 1 from cuts
            where cuts.arc_id = arcs.arc_id
        )
    union all
    select
        source,
        target,
        false as is_road,
        false as bridge,
        false as tunnel,
        false as closes_in_flood,
        geom
    from legs
)

select
    row_number() over (partition by is_road order by source, target, geom) as line,
    source,
    target,
    is_road,
    bridge,
    tunnel,
    closes_in_flood,
    geom
from lines
