{#- The water along the roads, or along the off-road legs. They are two models so that dbt can
    sample them side by side: this is the slowest step of safe routes. -#}
{% macro water_on_lines(is_road) %}
    select
        floods.flood,
        {{ is_road }} as is_road,
        pixels.line,
        sum(pixels.length_m) as wet_m,
        sum(pixels.length_m / 1000 / nullif({{ walking_speed_kmh('pixels.depth_m') }}, 0))
            as wet_hours,
        max(pixels.deepest_m) as deepest_m,
        bool_or(pixels.is_permanent) as is_permanent
    from {{ ref('stg_floods') }} as floods
    cross join {{ ref('stg_settings') }} as settings
    cross join lateral highground_gis.flood_along(
        floods.walking_map_id,
        array(
            select lines.geom from {{ ref('int_safe_lines') }} as lines
            where lines.is_road = {{ is_road }}
            order by lines.line
        )
    ) as pixels
    group by floods.flood, pixels.line
{% endmacro %}
