{#- A table that pgRouting or the solver fills. dbt leaves it alone, but knows what it is made from,
    which it cannot know of a source. -#}
{% materialization external, default %}
    {% call noop_statement('main', 'written by Highground') %}{% endcall %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
