{#- Each column of `shares` lies in [0, 1], and each of `amounts` is finite and not negative.
    Null and NaN fail. One test covers a model, because each test costs a round trip. -#}
{% test in_range(model, shares=[], amounts=[]) %}
    select *
    from {{ model }}
    where (
        true
        {%- for column in shares %} and {{ column }} between 0 and 1{% endfor %}
        {%- for column in amounts %} and {{ column }} between 0 and 1e300::float8{% endfor %}
    ) is not true
{% endtest %}
