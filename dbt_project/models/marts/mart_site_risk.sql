{{ config(tags='gross') }}

select
    floods.flood,
    sites.kind,
    sites.site_id,
    sites.name,
    sites.district,
    st_x(sites.geom) as x,
    st_y(sites.geom) as y,
    sites.area_m2,
    sites.capacity,
    sites.cost,
    floods.flood_depth_m,
    floods.flooded_share,
    floods.is_on_map,
    sites.has_road_access,
    sites.vulnerability,
    floods.risk,
    case
        when floods.left_out_reason is null then {{ normalised('floods.risk', 'scale') }}
    end as risk_norm,
    floods.left_out_reason,
    st_transform(sites.geom, 4326) as geom,
    sites.floor_m,
    highground_gis.usable_places(sites.capacity, floods.flood_depth_m, sites.floor_m)
        as usable_places,
    sites.is_found,
    sites.list_position,
    floods.nearby_depth_m
from {{ ref('int_sites') }} as sites
inner join {{ ref('int_site_floods') }} as floods
    on sites.kind = floods.kind and sites.site_id = floods.site_id
left join {{ ref('int_site_scales') }} as scale on sites.kind = scale.kind
