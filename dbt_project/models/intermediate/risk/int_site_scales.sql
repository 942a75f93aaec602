with usable as (
    select
        kind,
        risk
    from {{ ref('int_site_floods') }}
    where left_out_reason is null
),

scales as materialized ({{ risk_scale('usable', 'risk', 'kind') }})

select
    risk_group as kind,
    low,
    high
from scales
