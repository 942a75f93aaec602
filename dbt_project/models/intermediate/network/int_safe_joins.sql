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

nearby as (
    select
        places.node_id,
        arcs.arc_id,
        arcs.piece_m,
        arcs.distance_m,
        min(arcs.distance_m) over (partition by places.node_id) as nearest_m,
        floor(st_azimuth(places.geom, st_closestpoint(arcs.geom, places.geom)) / radians(90))
            as quarter
    from places
    cross join
        lateral (
            select
                arcs.*,
                arcs.geom <-> places.geom as distance_m
            from {{ ref('int_safe_arcs') }} as arcs
            order by arcs.geom <-> places.geom
            limit 12
        ) as arcs
    where arcs.distance_m <= places.reach_m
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
chosen as (
    select node_id, arc_id from nearest
    union
    select places.node_id, main.arc_id
    from places
    cross join
        lateral (
            select arcs.arc_id
            from {{ ref('int_safe_arcs') }} as arcs
            where st_dwithin(arcs.geom, places.geom, places.reach_m)
            order by arcs.piece_m desc, st_distance(arcs.geom, places.geom) asc, arcs.arc_id asc
            limit 1
        ) as main
    where not exists (
        select 1
        from nearest
        where
            nearest.node_id = places.node_id
            and nearest.piece_m = (select max(arcs.piece_m) from {{ ref('int_safe_arcs') }} as arcs)
    )
),

located as (
    select
        chosen.node_id as place_node,
        arcs.*,
        round(st_linelocatepoint(arcs.geom, places.geom)::numeric, 9)::double precision as fraction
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
