{#- No safe off-road leg crosses permanent water, a channel or unknown ground, even before the flood. -#}
{% macro is_leg_blocked(floods, line) -%}
    exists (
        select 1
        from highground_gis.obstacles_on(
            {{ floods }}.walking_map_id, '{water, channel, unknown}', {{ line }}
        )
    )
{%- endmacro %}


{#- Whether the straight way from a place to a road is open in at least one flood. -#}
{% macro can_join(place, road) -%}
    {%- set leg = 'st_shortestline(' ~ place ~ ', ' ~ road ~ ')' -%}
    not (select bool_and({{ is_leg_blocked('floods', leg) }}) from {{ ref('stg_floods') }} as floods)
{%- endmacro %}
