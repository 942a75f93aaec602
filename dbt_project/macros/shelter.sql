{#- Equation 3, with the area counted once. -#}
{% macro site_risk(water, vulnerability, area_m2) -%}
    {{ water }}.flood_depth_m * {{ vulnerability }} * {{ water }}.flooded_share * {{ area_m2 }}
{%- endmacro %}


{#- In decimals, where 3.3 / 1.1 is 3 and not just under. Needs `settings` in scope. -#}
{% macro places_in(area_m2) -%}
    floor(({{ area_m2 }})::numeric / settings.m2_per_person::numeric)
{%- endmacro %}


{#- The water in a building's square footprint. Needs `settings`, `floods` and `sites`. -#}
{% macro flood_in_footprint(area_m2) -%}
    highground_gis.flood_in_square(
        floods.map_id,
        settings.cell_m,
        settings.pixel_m,
        st_x(sites.geom),
        st_y(sites.geom),
        greatest(1, ceil(sqrt({{ area_m2 }})))
    )
{%- endmacro %}
