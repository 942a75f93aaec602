{{ config(tags='risk') }}

with settings as (select * from {{ ref('stg_settings') }}),

gross as (select * from {{ ref('int_gross_risk') }}),

cover as (select * from {{ ref('stg_cover') }}),

cells as (select * from {{ ref('int_cell_people') }}),

wealth as (select * from {{ ref('int_cell_vulnerability') }}),

water as (select * from {{ ref('int_cell_floods') }}),

reach as (select * from {{ ref('int_cell_access') }}),

exposed as (
    select
        flood,
        cell_id,
        sum(people_in_water) as people_in_water,
        sum(people_in_deep_water) as people_in_deep_water,
        sum(people_displaced) as people_displaced,
        sum(expected_deaths) as expected_deaths,
        sum(expected_deaths_slow) as expected_deaths_slow,
        sum(expected_deaths_rapid) as expected_deaths_rapid,
        sum(need) as need
    from {{ ref('mart_district_exposure') }}
    group by flood, cell_id
),

trapped as (
    select
        tiles.flood,
        cells.cell_id,
        least(sum(tiles.people_who_cannot_wade) / sum(tiles.people_displaced), 1) as share
    from {{ ref('int_tile_exposure') }} as tiles
    inner join cells using (grid_column, grid_row)
    where tiles.people_displaced > 0 and {{ routes_are('safe') }}
    group by tiles.flood, cells.cell_id
),

risks as (
    select
        gross.*,
        cover.uncovered_share,
        gross.gross_risk * cover.uncovered_share as risk
    from gross
    left join cover on gross.flood = cover.flood and gross.cell_id = cover.cell_id
),

scale as materialized ({{ risk_scale('risks', 'risk') }})

select
    risks.flood,
    risks.cell_id,
    cells.district,
    st_x(cells.centre) as x,
    st_y(cells.centre) as y,
    cells.people,
    risks.demand,
    wealth.wealth,
    wealth.wealth_is_borrowed,
    wealth.vulnerability,
    water.flood_depth_m,
    water.flooded_share,
    water.flooded_area_m2,
    case (
        water.flooded_share > settings.hazard_share,
        highground_gis.is_deeper(water.flood_depth_m, settings.hazard_depth_m)
    )
        when (false, false) then 'safe'
        when (false, true) then 'low'
        when (true, false) then 'medium'
        else 'high'
    end as hazard_class,
    water.is_on_map,
    risks.gross_risk,
    risks.gross_risk_norm,
    risks.uncovered_share,
    risks.risk,
    {{ normalised_for_cells('risks.risk', 'scale') }} as risk_norm,
    reach.has_safe_route,
    reach.no_route_reason,
    highground_gis.in_degrees(st_expand(cells.centre, settings.cell_m / 2)) as geom,
    water.people_off_map,
    coalesce(exposed.people_in_water, 0) as people_in_water,
    coalesce(exposed.people_in_deep_water, 0) as people_in_deep_water,
    coalesce(exposed.people_displaced, 0) as people_displaced,
    coalesce(exposed.expected_deaths, 0) as expected_deaths,
    coalesce(exposed.expected_deaths_slow, 0) as expected_deaths_slow,
    coalesce(exposed.expected_deaths_rapid, 0) as expected_deaths_rapid,
    coalesce(exposed.need, 0) as need,
    coalesce(trapped.share, 0) as early_share
from risks
cross join settings
cross join scale
inner join cells on risks.cell_id = cells.cell_id
inner join wealth on risks.cell_id = wealth.cell_id
inner join water on risks.flood = water.flood and risks.cell_id = water.cell_id
inner join reach on risks.flood = reach.flood and risks.cell_id = reach.cell_id
left join exposed on risks.flood = exposed.flood and risks.cell_id = exposed.cell_id
left join trapped on risks.flood = trapped.flood and risks.cell_id = trapped.cell_id
