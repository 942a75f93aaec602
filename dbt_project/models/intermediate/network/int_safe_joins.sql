with settings as (select * from {{ ref('stg_settings') }}),

places as (
    select
        places.node_id,
        places.geom,
        case
            when places.cell_id is not null then settings.cell_link_m
            else greatest(settings.site_link_m, settings.off_road_m)
        end as reach_m
    from {{ ref('int_places') }} as places
    cross join settings
    where {{ routes_are('safe') }}
),

in_reach as materialized (
    select
        places.node_id,
        places.geom as place,
        arcs.*
    from places
    cross join
        lateral (
            select
                arcs.arc_id,
                arcs.piece_m,
                arcs.landing as geom,
                arcs.landing <-> places.geom as distance_m
            from {{ ref('int_safe_arcs') }} as arcs
            order by {{ nearest_first('arcs.landing', 'places.geom') }}
            limit 12
        ) as arcs
    where arcs.distance_m <= places.reach_m
),

-- Most places have no obstacle as near as their roads. Their ways need not be tested one by one.
near_obstacles as (
    select reaches.node_id
    from (
        select
            node_id,
            st_expand(place, max(distance_m) + 1) as geom
        from in_reach
        group by node_id, place
    ) as reaches
    where exists (
        select 1 from {{ ref('stg_map_areas') }} as areas
        where areas.stops_walks and areas.geom && reaches.geom
    )
),

nearby as (
    select
        node_id,
        arc_id,
        piece_m,
        distance_m,
        min(distance_m) over (partition by node_id) as nearest_m,
        floor(st_azimuth(place, st_closestpoint(geom, place)) / radians(90)) as quarter
    from in_reach
    where
        node_id not in (select near_obstacles.node_id from near_obstacles)
        or {{ can_join('in_reach.place', 'in_reach.geom') }}
),

-- The nearest road in each quarter of the compass, since the nearest of all may be over a river.
nearest as (
    select distinct on (nearby.node_id, nearby.quarter) nearby.*
    from nearby
    cross join settings
    where nearby.distance_m <= nearby.nearest_m + settings.off_road_m
    order by nearby.node_id, nearby.quarter, nearby.distance_m, nearby.arc_id
),

-- Those may all be detached stubs, so the largest piece of road in reach is joined as well.
detached as materialized (
    select places.*
    from places
    where not exists (
        select 1
        from nearest
        where
            nearest.node_id = places.node_id
            and nearest.piece_m = (select max(arcs.piece_m) from {{ ref('int_safe_arcs') }} as arcs)
    )
),

chosen as (
    select node_id, arc_id from nearest
    union
    select detached.node_id, main.arc_id
    from detached
    cross join
        lateral (
            select ranked.arc_id
            from (
                select
                    arcs.arc_id,
                    arcs.landing as geom,
                    row_number() over (
                        partition by arcs.piece_m
                        order by st_distance(arcs.landing, detached.geom), arcs.arc_id
                    ) as nearness
                from {{ ref('int_safe_arcs') }} as arcs
                where st_dwithin(arcs.landing, detached.geom, detached.reach_m)
                order by arcs.piece_m desc, nearness asc
                offset 0
            ) as ranked
            -- If a piece's nearest fifty are all over the water, so is the piece.
            where ranked.nearness <= 50 and {{ can_join('detached.geom', 'ranked.geom') }}
            limit 1
        ) as main
),

located as (
    select
        chosen.node_id as place_node,
        arcs.*,
        round(
            st_linelocatepoint(arcs.geom, st_closestpoint(arcs.landing, places.geom))::numeric, 9
        )::double precision as fraction
    from chosen
    inner join places on chosen.node_id = places.node_id
    inner join {{ ref('int_safe_arcs') }} as arcs on chosen.arc_id = arcs.arc_id
)

select
    place_node,
    arc_id,
    fraction,
    fraction not in (0, 1) as is_cut,
    case fraction
        when 0 then source
        when 1 then target
        else 3000000000 + dense_rank() over (order by arc_id, fraction)
    end as road_node,
    st_lineinterpolatepoint(geom, fraction) as geom
from located
