with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

-- Each district's part of each flooded cell. Its ground is null where that is the whole cell.
parts as materialized (
    select
        water.flood,
        water.cell_id,
        water.deepest_m,
        water.flooded_area_m2,
        cells.grid_column,
        cells.grid_row,
        square.square,
        housed.people * (1 - water.people_off_map / cells.people) as people,
        (
            select st_collectionextract(st_intersection(st_union(region.geom), square.square), 3)
            from {{ ref('int_region_parts') }} as region
            where
                region.district is not distinct from housed.district
                and st_intersects(region.geom, square.square)
            having not st_covers(st_union(region.geom), square.square)
        ) as ground
    from {{ ref('int_cell_floods') }} as water
    cross join settings
    inner join {{ ref('int_cell_people') }} as cells on water.cell_id = cells.cell_id
    inner join {{ ref('int_people_by_district') }} as housed
        on cells.grid_column = housed.grid_column and cells.grid_row = housed.grid_row
    cross join lateral st_expand(cells.centre, settings.cell_m / 2) as square
    where water.flooded_area_m2 > 0
),

clipped as materialized (
    select
        parts.flood,
        parts.cell_id,
        parts.people,
        floods.map_id,
        coalesce(parts.ground, parts.square) as ground,
        case when parts.ground is null then parts.flooded_area_m2 end as whole_wet_m2,
        highground_gis.is_deeper(parts.deepest_m, settings.deep_water_m) as has_deep_water,
        case
            when parts.ground is null then tiles.depth
            else st_clip(tiles.depth, parts.ground, false)
        end as depth
    from parts
    cross join settings
    inner join floods on parts.flood = floods.flood
    inner join {{ ref('stg_flood_tiles') }} as tiles
        on
            (floods.map_id, parts.grid_column, parts.grid_row)
            = (tiles.map_id, tiles.grid_column, tiles.grid_row)
    where parts.ground is null or st_area(parts.ground) > 0
),

measured as materialized (
    select
        clipped.flood,
        clipped.cell_id,
        clipped.people,
        coalesce(clipped.whole_wet_m2, st_count(clipped.depth) * settings.pixel_m ^ 2) as wet_m2,
        case
            when clipped.has_deep_water
                then highground_gis.pixels_deeper(clipped.depth, settings.deep_water_m)
            else 0
        end * settings.pixel_m ^ 2 as deep_m2,
        st_area(clipped.ground) - (
            select coalesce(sum(st_area(st_intersection(areas.geom, clipped.ground))), 0)
            from {{ ref('stg_map_areas') }} as areas
            where areas.map_id = clipped.map_id and st_intersects(areas.geom, clipped.ground)
        ) as mapped_land_m2
    from clipped
    cross join settings
)

select
    flood,
    cell_id,
    sum(people * wet_m2 / greatest(mapped_land_m2, wet_m2, 1)) as people_in_water,
    sum(people * deep_m2 / greatest(mapped_land_m2, wet_m2, 1)) as people_in_deep_water
from measured
group by flood, cell_id
