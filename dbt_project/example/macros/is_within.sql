{% macro is_within(value, expected, share) -%}
    (abs({{ value }} - {{ expected }}) <= {{ share }} * {{ expected }})
{%- endmacro %}
