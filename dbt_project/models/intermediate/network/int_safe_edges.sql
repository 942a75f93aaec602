{{ config(materialized='ephemeral') }}

with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

water as (
    select * from {{ ref('int_safe_road_water') }}
    union all
    select * from {{ ref('int_safe_leg_water') }}
),

-- A bridge stands above whatever the map shows beneath it.
timed as (
    select
        floods.flood,
        lines.*,
        case when lines.is_road then 1 else settings.off_road_speed_share end as speed_share,
        st_length(lines.geom) / 1000 / settings.dry_speed_kmh as dry_hours,
        coalesce(water.wet_hours - water.wet_m / 1000 / settings.dry_speed_kmh, 0) as delay_hours,
        coalesce(water.is_permanent, false) as is_permanent,
        water.line is not null and (
            lines.tunnel
            or water.is_permanent
            or highground_gis.is_deeper(water.deepest_m, settings.max_depth_m)
            or {{ walking_speed_kmh('water.deepest_m') }} = 0
        ) as is_closed
    from floods
    cross join settings
    cross join {{ ref('int_safe_lines') }} as lines
    left join water
        on
            (floods.flood, lines.is_road, lines.line) = (water.flood, water.is_road, water.line)
            and not lines.bridge
    -- Roads were cut at permanent water when they were read.
    where lines.is_road or not {{ is_leg_blocked('floods', 'lines.geom') }}
)

select
    flood,
    false as leave_early,
    source,
    target,
    (dry_hours + delay_hours) / speed_share as hours,
    is_road as two_way,
    bridge,
    geom
from timed
where not (is_closed or closes_in_flood)
union all
-- Before the flood, only permanent water is in the way, and tunnels pass beneath it.
select
    timed.flood,
    true as leave_early,
    timed.source,
    timed.target,
    timed.dry_hours / timed.speed_share as hours,
    timed.is_road as two_way,
    timed.bridge,
    timed.geom
from timed
cross join settings
where settings.leave_early and (timed.tunnel or not timed.is_permanent)
