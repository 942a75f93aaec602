{{ config(indexes=[{'columns': ['centre'], 'type': 'gist'}]) }}

with settings as (
    select * from {{ ref('stg_settings') }}
    where find
),

tiles as (select * from {{ ref('int_tile_exposure') }}),

in_need as (
    select distinct on (tiles.grid_column, tiles.grid_row)
        tiles.grid_column,
        tiles.grid_row,
        sum(tiles.people_displaced * settings.demand_share) as need
    from tiles
    cross join settings
    where tiles.people_displaced > 0
    group by tiles.flood, tiles.grid_column, tiles.grid_row
    order by tiles.grid_column asc, tiles.grid_row asc, need desc
),

-- Any part of a square may be in range. Near people count far more, so that each village draws
-- sites of its own, and not only the town down the road.
offsets as materialized (
    select
        east,
        north,
        1 / (1 + apart.distance_m / 500) ^ 2 as pull
    from settings
    cross join lateral (select ceil(settings.radius_m / settings.cell_m)::integer + 1) as span (n)
    cross join lateral generate_series(-span.n, span.n) as east
    cross join lateral generate_series(-span.n, span.n) as north
    cross join lateral (select settings.cell_m * sqrt(east ^ 2 + north ^ 2)) as apart (distance_m)
    where apart.distance_m <= settings.radius_m + settings.cell_m / sqrt(2)
),

squares as (
    select
        in_need.grid_column + offsets.east as grid_column,
        in_need.grid_row + offsets.north as grid_row,
        bool_or((offsets.east, offsets.north) = (0, 0)) as has_need,
        sum(in_need.need) as need_in_range,
        sum(in_need.need * offsets.pull) as score,
        sum(in_need.need * offsets.pull * (in_need.grid_column + 0.5)) as eastings,
        sum(in_need.need * offsets.pull * (in_need.grid_row + 0.5)) as northings
    from in_need
    cross join offsets
    group by in_need.grid_column + offsets.east, in_need.grid_row + offsets.north
)

-- Rounded, so that the order in which a sum is added moves no site.
select
    squares.grid_column,
    squares.grid_row,
    squares.has_need,
    squares.score::real as score,
    st_point(
        (squares.grid_column + 0.5) * settings.cell_m,
        (squares.grid_row + 0.5) * settings.cell_m,
        settings.srid
    ) as centre,
    st_point(
        round(squares.eastings / squares.score * settings.cell_m),
        round(squares.northings / squares.score * settings.cell_m),
        settings.srid
    ) as people_centre
from squares
cross join settings
where squares.need_in_range >= 1
