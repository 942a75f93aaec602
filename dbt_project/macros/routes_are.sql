{#- Settings arrive in a table, so the models of both methods run. This empties one of them. -#}
{% macro routes_are(method) -%}
    (select chosen.routes from {{ ref('stg_settings') }} as chosen) = '{{ method }}'
{%- endmacro %}
