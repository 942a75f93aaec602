{#- A table that is made, indexed, described and analyzed in one round trip. dbt's own `table` takes
    several more to swap it in while others read the old one, and nobody reads a working schema.
    It does not wait for the disk either: the stage's own commit comes later, and does. -#}
{% materialization working_table, adapter='postgres' %}
    {%- set table = this.incorporate(type='table') %}
    {% call statement('main') -%}
        set local synchronous_commit = off;
        drop table if exists {{ table }} cascade;
        create table {{ table }} as (
{{ sql }}
        );
        {%- for index in config.get('indexes', []) %}
        create index on {{ table }} using {{ index.type }} ({{ index.columns | join(', ') }});
        {%- endfor %}
        {%- if config.persist_relation_docs() %}
        comment on table {{ table }} is {{ postgres_escape_comment(model.description) }};
        {%- endif %}
        {%- for column in model.columns.values() if config.persist_column_docs() %}
        comment on column {{ table }}.{{ column.name }}
        is {{ postgres_escape_comment(column.description) }};
        {%- endfor %}
        analyze {{ table }}
    {%- endcall %}
    {% do adapter.commit() %}
    {% do adapter.cache_dropped(table) %}  {#- and with it, any view that read the old one #}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}
