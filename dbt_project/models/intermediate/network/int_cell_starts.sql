{{ config(materialized='ephemeral') }}

with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

cells as (select * from {{ ref('int_cell_people') }}),

banks as (select * from {{ ref('int_cell_banks') }}),

-- People wholly inside a cell with no banks stand on none. That is much quicker than the index.
near_banks as materialized (
    select
        population.people,
        population.geom
    from {{ ref('stg_population') }} as population
    cross join settings
    where
        exists (select 1 from banks)
        and (
            -- On a cell's edge, or in several cells.
            ceil(st_xmin(population.geom) / settings.cell_m)
            <= floor(st_xmax(population.geom) / settings.cell_m)
            or ceil(st_ymin(population.geom) / settings.cell_m)
            <= floor(st_ymax(population.geom) / settings.cell_m)
            or (
                floor(st_xmin(population.geom) / settings.cell_m),
                floor(st_ymin(population.geom) / settings.cell_m)
            ) in (
                select
                    floor(st_x(banks.centre) / grid.cell_m) as grid_column,
                    floor(st_y(banks.centre) / grid.cell_m) as grid_row
                from banks
                cross join settings as grid
            )
        )
),

housed as (
    select
        banks.cell_id,
        banks.centre,
        banks.geom,
        sum(population.people * case
            when st_dimension(population.geom) = 0 then 1
            else st_area(st_intersection(banks.geom, population.geom)) / st_area(population.geom)
        end) as people
    from near_banks as population
    inner join {{ ref('int_cell_banks') }} as banks on st_intersects(banks.geom, population.geom)
    group by banks.cell_id, banks.centre, banks.geom
),

-- Points stay in a channel, but no walk can start there.
in_channels as (
    select banks.cell_id, banks.centre, banks.geom, 0 as people
    from banks
    where exists (
        select 1 from {{ ref('stg_map_areas') }} as areas
        where areas.kind = 'channel' and st_intersects(areas.geom, banks.centre)
    )
),

-- Where a river divides a cell, walks start on the bank with most people, a few steps inland.
on_banks as (
    select distinct on (cell_id)
        cell_id,
        centre,
        coalesce(st_closestpoint(st_buffer(geom, -5), centre), st_pointonsurface(geom)) as geom
    from (
        select * from housed
        union all
        select * from in_channels
    ) as pieces
    order by cell_id asc, people desc, pieces.geom <-> centre asc, pieces.geom asc
),

-- Permanent water that the study gives a depth is in the flood's pixels.
beside_pixels as (
    select distinct on (cells.cell_id)
        cells.cell_id,
        cells.centre,
        pixels.geom
    from cells
    cross join settings
    cross join floods
    inner join {{ ref('stg_flood_tiles') }} as tiles
        on
            (floods.walking_map_id, cells.grid_column, cells.grid_row)
            = (tiles.map_id, tiles.grid_column, tiles.grid_row)
    cross join lateral st_pixelascentroids(tiles.permanent, 1, false) as pixels
    where
        {{ routes_are('safe') }}
        and tiles.permanent is not null
        and st_intersects(tiles.permanent, 1, st_expand(cells.centre, settings.pixel_m / 4))
        and pixels.val = 0
    order by cells.cell_id, pixels.geom <-> cells.centre, pixels.x, pixels.y
),

-- Not joins: the planner cannot tell how many rows these have, and may loop over them per cell.
choices as (
    select
        *,
        1 as preference
    from beside_pixels
    union all
    select
        *,
        2 as preference
    from on_banks
    union all
    select
        cell_id,
        centre,
        centre as geom,
        3 as preference
    from cells
)

select distinct on (cell_id)
    cell_id,
    centre,
    geom
from choices
order by cell_id, preference
