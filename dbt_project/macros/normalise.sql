{#- Appendix B: clamp to the fences, then scale to [0, 1]. -#}

{#- Values this close, relatively, are equal. Otherwise rounding error would be scaled up to 1. -#}
{% macro rounding_error() %}1e-9{% endmacro %}


{#- The values of `column` that become 0 (low) and 1 (high), for each group of `rows`.
    Materialise it, or PostgreSQL may find the quartiles again for every row. -#}
{% macro risk_scale(rows, column, grouped_by="true") %}
    with risks as (
        select
            {{ grouped_by }} as risk_group,
            {{ column }} as risk
        from {{ rows }}
    ),

    quartiles as (
        select
            risk_group,
            min(risk) as lowest,
            max(risk) as highest,
            percentile_cont(0.25) within group (order by risk) as q1,
            percentile_cont(0.75) within group (order by risk) as q3
        from risks
        group by risk_group
    )

    select
        quartiles.risk_group,
        greatest(lowest, q1 - fence_iqr * (q3 - q1)) as low,
        least(highest, case
            when q3 - q1 > q3 * {{ rounding_error() }} then q3 + fence_iqr * (q3 - q1)
            -- With no spread, as when most of a region is dry, that fence would erase all risk.
            else (
                select
                    (1 + fence_iqr) * percentile_cont(0.75) within group (order by risk)
                    - fence_iqr * percentile_cont(0.25) within group (order by risk)
                from risks
                where risks.risk_group = quartiles.risk_group
                    and risk > q3 * (1 + {{ rounding_error() }})
            )
        end) as high
    from quartiles
    cross join {{ ref('stg_settings') }}
{% endmacro %}


{#- A group of equal values gives 0. An outsider, such as a larger design, may lie above it. -#}
{% macro normalised(value, scale) -%}
    case
        when {{ scale }}.high - {{ scale }}.low > {{ scale }}.high * {{ rounding_error() }}
            then greatest(0, least(1, ({{ value }} - {{ scale }}.low) / ({{ scale }}.high - {{ scale }}.low)))
        when {{ value }} > {{ scale }}.high * (1 + {{ rounding_error() }}) then 1
        else 0
    end
{%- endmacro %}
