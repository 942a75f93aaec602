with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

sites as (select * from {{ ref('int_sites') }})

select
    floods.flood,
    sites.kind,
    sites.site_id,
    water.flood_depth_m,
    water.flooded_share,
    st_intersects(floods.extent, sites.geom) as is_on_map,
    {{ site_risk('water', 'sites.vulnerability', 'sites.area_m2') }} as risk,
    case
        when not sites.is_inside then 'outside boundary'
        when sites.kind = 'candidate' and not sites.has_road_access then 'no road access'
        when sites.capacity = 0 then 'no capacity'
        -- Nobody knows beforehand which flood is coming, so the worst one bars the site in all.
        when highground_gis.is_deeper(
            max(water.flood_depth_m) over (partition by sites.kind, sites.site_id),
            settings.max_site_depth_m
        ) then 'flooded'
    end as left_out_reason
from floods
cross join settings
cross join sites
cross join lateral {{ flood_in_footprint('sites.area_m2') }} as water
