{{ config(tags='gross') }}

with paths as (
    select
        walks.flood,
        pairs.cell_id,
        pairs.kind,
        pairs.site_id,
        pairs.distance_m,
        walks.walk_hours,
        walks.leave_early
    from {{ ref('stg_walks') }} as walks
    cross join {{ ref('stg_settings') }} as settings
    inner join {{ ref('int_pairs') }} as pairs
        on walks.cell_node = pairs.cell_node and walks.site_node = pairs.site_node
    where walks.walk_hours <= coalesce(settings.max_hours, 'infinity')
),

scales as materialized ({{ risk_scale('paths', 'walk_hours', 'kind') }}),

upgrade as (
    select * from {{ ref('stg_designs') }}
    where kind = 'existing'
)

select
    paths.flood,
    paths.cell_id,
    paths.kind,
    paths.site_id,
    paths.distance_m,
    paths.walk_hours,
    paths.leave_early,
    {{ normalised('paths.walk_hours', 'own') }} as risk_norm,
    -- An upgrade competes with candidates, so its walks are measured against theirs.
    case
        when upgrade.kind is null then null
        when candidates.risk_group is null then {{ normalised('paths.walk_hours', 'own') }}
        else {{ normalised('paths.walk_hours', 'candidates') }}
    end as upgrade_risk_norm
from paths
inner join scales as own on paths.kind = own.risk_group
left join scales as candidates on candidates.risk_group = 'candidate'
left join upgrade on paths.kind = upgrade.kind
