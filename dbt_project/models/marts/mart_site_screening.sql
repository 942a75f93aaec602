{{ config(tags='risk') }}

with settings as (select * from {{ ref('stg_settings') }}),

candidates as (
    select * from {{ ref('int_sites') }}
    where kind = 'candidate' and is_inside
),

neighbours as (
    select
        candidates.site_id,
        count(*) as existing_nearby
    from candidates
    cross join settings
    inner join {{ ref('int_sites') }} as existing
        on st_dwithin(existing.geom, candidates.geom, settings.neighbours_within_m)
    where existing.kind = 'existing' and existing.is_inside
    group by candidates.site_id
),

catchments as (
    select
        water.flood,
        candidates.site_id,
        sum(cells.people) as people,
        sum(cells.people * water.flooded_share) as people_flooded
    from candidates
    cross join settings
    inner join {{ ref('int_cell_people') }} as cells
        on st_dwithin(cells.centre, candidates.geom, settings.radius_m)
    inner join {{ ref('int_cell_floods') }} as water on cells.cell_id = water.cell_id
    group by water.flood, candidates.site_id
)

select
    floods.flood,
    candidates.site_id,
    coalesce(neighbours.existing_nearby, 0) as existing_nearby,
    coalesce(catchments.people, 0) as people_in_range,
    coalesce(catchments.people_flooded, 0) as people_flooded_in_range
from {{ ref('stg_floods') }} as floods
cross join candidates
left join neighbours on candidates.site_id = neighbours.site_id
left join catchments on floods.flood = catchments.flood and candidates.site_id = catchments.site_id
