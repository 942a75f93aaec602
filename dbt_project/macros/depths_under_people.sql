{#- A map's depths, cut to a tile of people. Needs `people` and its `corner` in scope.
    It reads the source: a staging model that a query names twice is copied, and loses its index. -#}
{% macro depths_under_people(map_id) -%}
    (
        select
            (st_dumpvalues(water.depth, 1))[
                corner.top + 1:corner.top + corner.height
            ][
                corner.west + 1:corner.west + corner.width
            ]
        from {{ source('store', 'flood_tiles') }} as water
        where
            (water.map_id, water.grid_column, water.grid_row)
            = ({{ map_id }}, people.grid_column, people.grid_row)
    )
{%- endmacro %}
