{{ config(indexes=[{'columns': ['geom'], 'type': 'gist'}]) }}

with settings as (select * from {{ ref('stg_settings') }}),

listed as (select * from {{ ref('stg_sites') }}),

found as (select * from {{ ref('int_found_sites') }}),

sites as (
    select
        kind, site_id, name, area_m2, capacity, cost, age, floor_m, list_position, geom,
        false as is_found
    from listed
    union all
    select 'candidate', site_id, name, null, null, null, null, null, null, geom, true  -- noqa: AL03
    from found
),

sized as (
    select
        sites.kind,
        sites.site_id,
        sites.name,
        sites.age,
        sites.cost,
        sites.capacity,
        sites.floor_m,
        sites.list_position,
        sites.geom,
        sites.is_found,
        coalesce(
            sites.area_m2,
            sites.capacity * settings.m2_per_person,
            case sites.kind when 'candidate' then settings.area_m2 end
        ) as area_m2
    from sites
    cross join settings
)

select
    sized.kind,
    sized.site_id,
    sized.name,
    region.district,
    coalesce(sized.area_m2, 0) as area_m2,
    coalesce(floor(sized.capacity), {{ places_in('sized.area_m2') }}, 0)::integer as capacity,
    case sized.kind when 'candidate' then coalesce(sized.cost, settings.cost) else 0 end as cost,
    case
        when sized.kind = 'candidate' then settings.candidate_vulnerability
        when sized.age = 'new' then settings.new_vulnerability
        else settings.old_vulnerability
    end as vulnerability,
    coalesce(sized.floor_m, settings.floor_m) as floor_m,
    region.geom is not null as is_inside,
    exists(
        select 1
        from {{ ref('stg_arcs') }} as arcs
        where st_dwithin(
            arcs.geom,
            sized.geom,
            case sized.kind
                when 'candidate' then settings.road_within_m else settings.site_link_m
            end
        )
    ) as has_road_access,
    sized.is_found,
    sized.list_position,
    sized.geom
from sized
cross join settings
left join lateral (
    select parts.*
    from {{ ref('int_region_parts') }} as parts
    where st_intersects(parts.geom, sized.geom)
    order by parts.district
    limit 1
) as region on true
