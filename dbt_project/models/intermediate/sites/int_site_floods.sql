with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

sites as (select * from {{ ref('int_sites') }}),

designs as (select * from {{ ref('stg_designs') }}),

-- A design replaces a candidate's own area. So the candidate is kept if any design may be built.
under_designs as (
    select
        sites.kind,
        sites.site_id,
        max(water.flood_depth_m) as worst_depth_m
    from floods
    cross join settings
    cross join designs
    inner join sites on designs.kind = sites.kind
    cross join lateral {{ flood_in_footprint('designs.area_m2') }} as water
    where designs.kind = 'candidate'
    group by sites.kind, sites.site_id, designs.design
),

driest_design as (
    select kind, site_id, min(worst_depth_m) as worst_depth_m
    from under_designs
    group by kind, site_id
)

select
    floods.flood,
    sites.kind,
    sites.site_id,
    water.flood_depth_m,
    water.flooded_share,
    coalesce(ground.kind, '') <> 'unknown' as is_on_map,
    case when sites.is_found then highground_gis.deepest_near(
        floods.map_id, settings.cell_m, sites.geom, settings.map_pixel_m + settings.set_back_m + 200
    ) end as nearby_depth_m,
    {{ site_risk('water', 'sites.vulnerability', 'sites.area_m2') }} as risk,
    case
        when not sites.is_inside then 'outside boundary'
        when ground.kind = 'water' then 'in permanent water'
        when sites.kind = 'candidate' and not sites.has_road_access then 'no road access'
        when sites.capacity = 0 and driest_design.kind is null then 'no capacity'
        -- Nobody knows beforehand which flood is coming, so the worst one bars the site in all.
        when
            sites.kind = 'candidate' and not settings.follows_paper
            and bool_or(ground.kind = 'unknown') over (partition by sites.kind, sites.site_id)
            then 'flood unknown'
        when highground_gis.is_deeper(
            coalesce(
                driest_design.worst_depth_m,
                max(water.flood_depth_m) over (partition by sites.kind, sites.site_id)
            ),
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
left join driest_design
    on sites.kind = driest_design.kind and sites.site_id = driest_design.site_id
