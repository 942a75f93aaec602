with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }})

select
    floods.flood,
    cells.cell_id,
    coalesce(wet.mean, 0) as flood_depth_m,
    coalesce(wet.count, 0) * settings.pixel_m ^ 2 as flooded_area_m2,
    coalesce(wet.count, 0) * settings.pixel_m ^ 2 / settings.cell_m ^ 2 as flooded_share,
    wet.max as deepest_m,
    coalesce(off_map.people, 0) <= cells.people / 2 as is_on_map,
    least(coalesce(off_map.people, 0), cells.people) as people_off_map
from floods
cross join settings
cross join {{ ref('int_cell_people') }} as cells
-- A tile is one cell, and its dry pixels are nodata, so no clipping is needed.
left join {{ ref('stg_flood_tiles') }} as tiles
    on
        (floods.map_id, cells.grid_column, cells.grid_row)
        = (tiles.map_id, tiles.grid_column, tiles.grid_row)
left join lateral st_summarystats(tiles.depth) as wet on true
left join {{ ref('int_people_off_map') }} as off_map
    on
        (floods.flood, cells.grid_column, cells.grid_row)
        = (off_map.flood, off_map.grid_column, off_map.grid_row)
