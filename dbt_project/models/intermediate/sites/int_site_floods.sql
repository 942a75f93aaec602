with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

sites as (select * from {{ ref('int_sites') }}),

smallest_design as (
    select kind, min(area_m2) as area_m2
    from {{ ref('stg_designs') }}
    where kind = 'candidate'
    group by kind
)

select
    floods.flood,
    sites.kind,
    sites.site_id,
    water.flood_depth_m,
    water.flooded_share,
    coalesce(ground.kind, '') <> 'unknown' as is_on_map,
    {{ site_risk('water', 'sites.vulnerability', 'sites.area_m2') }} as risk,
    case
        when not sites.is_inside then 'outside boundary'
        when ground.kind = 'water' then 'in permanent water'
        when sites.kind = 'candidate' and not sites.has_road_access then 'no road access'
        when sites.capacity = 0 then 'no capacity'
        -- Nobody knows beforehand which flood is coming, so the worst one bars the site in all.
        when highground_gis.is_deeper(
            max(greatest(water.flood_depth_m, under_design.flood_depth_m))
                over (partition by sites.kind, sites.site_id),
            settings.max_site_depth_m
        ) then 'flooded'
    end as left_out_reason
from floods
cross join settings
cross join sites
cross join lateral {{ flood_in_footprint('sites.area_m2') }} as water
left join lateral (
    select max(areas.kind) as kind
    from {{ ref('stg_map_areas') }} as areas
    where areas.map_id = floods.map_id and st_intersects(areas.geom, sites.geom)
) as ground on true
-- A site that is kept must have at least one design that may be built there.
left join smallest_design on sites.kind = smallest_design.kind
left join lateral {{ flood_in_footprint('smallest_design.area_m2') }} as under_design
    on smallest_design.kind is not null
