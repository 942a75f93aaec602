{#- The analyst's models, and any rows that a test stores, get a working schema of their own. There
    they can replace none of Highground's tables, and no reader sees them before they are tested. -#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if node.package_name == 'own' or node.resource_type == 'test' -%}
        {{ target.schema }}_own
    {%- else -%}
        {{ custom_schema_name or target.schema }}
    {%- endif -%}
{%- endmacro %}
