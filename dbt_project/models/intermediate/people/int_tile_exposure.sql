with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

people as (select * from {{ ref('stg_people_tiles') }}),

-- A tile of people may be smaller than its cell, so the depths are cut to match it.
overlaid as (
    select
        floods.flood,
        people.anchor,
        st_dumpvalues(people.people, 1) as people,
        {{ depths_under_people('floods.map_id') }} as depths_m,
        floods.walking_map_id <> floods.map_id as has_walking_map,
        case
            when floods.walking_map_id <> floods.map_id
                then {{ depths_under_people('floods.walking_map_id') }}
        end as walking_depths_m
    from people
    cross join settings
    cross join floods
    cross join lateral (
        select
            width,
            height,
            round((upperleftx - people.grid_column * settings.cell_m) / settings.pixel_m)::integer
                as west,
            round(
                ((people.grid_row + 1) * settings.cell_m - upperlefty) / settings.pixel_m
            )::integer
                as top
        from st_metadata(people.people)
    ) as corner
)

select
    overlaid.flood,
    floor(st_x(overlaid.anchor) / settings.cell_m)::integer as grid_column,
    floor(st_y(overlaid.anchor) / settings.cell_m)::integer as grid_row,
    parts.district,
    exposed.*
from overlaid
cross join settings
cross join lateral {{ cut_by('overlaid.anchor', ref('int_region_parts'), 'district') }} as parts
-- Each tile is summed by itself, so that no query ever holds the pixels of a region.
cross join lateral (
    with by_depth as (
        select
            depth_m,
            sum(people) as people,
            case
                when highground_gis.is_deeper(depth_m, settings.displaced_above_m) then sum(people)
            end as displaced,
            highground_gis.is_deeper(
                case when overlaid.has_walking_map then walking_m else depth_m end,
                settings.max_depth_m
            ) as cannot_wade,
            highground_gis.slow_mortality_z(depth_m) as z
        from (
            select
                unnest(overlaid.people) as people,
                unnest(overlaid.depths_m) as depth_m,
                unnest(overlaid.walking_depths_m) as walking_m
        ) as px
        where people > 0 and depth_m > 0
        group by depth_m, walking_m
    ),

    by_step as (
        select
            highground_gis.decimetres_up(depth_m) as step,
            sum(people) as people,
            sum(displaced) as displaced,
            sum(displaced) filter (where cannot_wade) as cannot_wade,
            sum(people) filter (
                where highground_gis.is_deeper(depth_m, settings.deep_water_m)
            ) as deep,
            sum(displaced * highground_gis.normal_cdf(z)) filter (where displaced > 0) as slow,
            sum(displaced * highground_gis.rapid_mortality(depth_m)) filter (where displaced > 0)
                as rapid,
            sum(displaced * highground_gis.table_mortality(
                depth_m, settings.mortality_depths_m, settings.mortality_shares
            )) filter (where settings.mortality = 'table') as by_table
        from by_depth
        group by step
    )

    select
        array_agg(step) as steps,
        array_agg(people) as people_by_step,
        sum(people) as people_in_water,
        coalesce(sum(displaced), 0) as people_displaced,
        coalesce(sum(cannot_wade), 0) as people_who_cannot_wade,
        coalesce(sum(deep), 0) as people_in_deep_water,
        coalesce(sum(slow), 0) as deaths_slow,
        coalesce(sum(rapid), 0) as deaths_rapid,
        coalesce(sum(by_table), 0) as deaths_by_table
    from by_step
    having count(*) > 0
) as exposed
