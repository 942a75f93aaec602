{#- Both need `settings`. -#}

{#- The columns grid_column and grid_row of a point. They are null for any other shape. -#}
{% macro cell_of_point(shape) -%}
    {%- for column, axis in [('grid_column', 'x'), ('grid_row', 'y')] -%}
    case when st_dimension({{ shape }}) = 0 then floor(st_{{ axis }}({{ shape }}) / settings.cell_m)::integer end
        as {{ column }}{{ ', ' if loop.first }}
    {%- endfor -%}
{%- endmacro %}


{#- A cell's square and a metre round it, which holds all its points however they were rounded.
    Use it in a lateral join. -#}
{% macro square_round(cell) -%}
    (
        select st_makeenvelope(
            {{ cell }}.grid_column * settings.cell_m - 1,
            {{ cell }}.grid_row * settings.cell_m - 1,
            ({{ cell }}.grid_column + 1) * settings.cell_m + 1,
            ({{ cell }}.grid_row + 1) * settings.cell_m + 1,
            settings.srid
        ) as geom
    )
{%- endmacro %}
