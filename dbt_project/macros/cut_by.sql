{#- The pieces of a point or polygon in each of some small polygons that do not overlap.
    `label` is a column of theirs to keep. Use it in a lateral join. -#}
{% macro cut_by(shape, polygons, label, condition="true") -%}
    (
        select
            cutter.{{ label }},
            case
                when st_dimension({{ shape }}) = 0 or st_covers(cutter.geom, {{ shape }})
                    then {{ shape }}
                else st_collectionextract(st_intersection(cutter.geom, {{ shape }}), 3)
            end as geom
        from {{ polygons }} as cutter
        where st_intersects(cutter.geom, {{ shape }}) and {{ condition }}
        order by cutter.{{ label }}
        -- A point on a seam touches two polygons, and must count once.
        limit case when st_dimension({{ shape }}) = 0 then 1 end
    )
{%- endmacro %}
