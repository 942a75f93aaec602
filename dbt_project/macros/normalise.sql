{#- Appendix B: clamp to the fences, then scale to [0, 1]. -#}

{#- Values this close, relatively, are equal. Otherwise rounding error would be scaled up to 1. -#}
{% macro rounding_error() %}1e-9{% endmacro %}


{#- With no spread, as when most of a region is dry or is equally flooded, the usual fences would
    erase all risk. Each then comes from the values beyond it, and is null if there are none. -#}
{% macro fence_of(is_beyond, quartile) %}
    select
        (1 + fence_iqr) * percentile_cont({{ quartile }}) within group (order by risk)
        - fence_iqr * percentile_cont(1 - {{ quartile }}) within group (order by risk)
    from risks
    where risks.risk_group = quartiles.risk_group and {{ is_beyond }}
{% endmacro %}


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
        greatest(lowest, case
            when has_spread then q1 - fence_iqr * (q3 - q1)
            else ({{ fence_of('risk < q1 * (1 - ' ~ rounding_error() ~ ')', 0.25) }})
        end) as low,
        least(highest, case
            when has_spread then q3 + fence_iqr * (q3 - q1)
            else ({{ fence_of('risk > q3 * (1 + ' ~ rounding_error() ~ ')', 0.75) }})
        end) as high
    from quartiles
    cross join {{ ref('stg_settings') }}
    cross join lateral (select q3 - q1 > q3 * {{ rounding_error() }} as has_spread) as spread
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


{#- Cells that all have the same risk, above 0, get 1. An evenly flooded region needs shelters. -#}
{% macro normalised_for_cells(value, scale) -%}
    case
        when {{ scale }}.low > {{ scale }}.high * (1 - {{ rounding_error() }}) then 1
        else {{ normalised(value, scale) }}
    end
{%- endmacro %}
