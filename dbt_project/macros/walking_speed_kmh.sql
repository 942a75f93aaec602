{#- Equation 12. Needs the model's `settings` in scope. -#}
{% macro walking_speed_kmh(depth_m) -%}
    greatest(0, settings.dry_speed_kmh - settings.speed_loss_kmh_per_m * {{ depth_m }})
{%- endmacro %}
