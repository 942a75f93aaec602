{{ config(tags='risk') }}

with cells as (select * from {{ ref('mart_cell_risk') }}),

reach as (
    select
        flood,
        cell_id,
        count(*) filter (where kind = 'candidate') as candidates,
        count(*) filter (where kind = 'existing') as existing
    from {{ ref('mart_path_risk') }}
    group by flood, cell_id
),

observations as (
    select cells.flood, 'cells' as subject, measures.*
    from cells
    left join reach on cells.flood = reach.flood and cells.cell_id = reach.cell_id
    cross join
        lateral (
            values
            ('people', cells.people),
            ('demand', cells.demand),
            ('flood_depth_m', cells.flood_depth_m),
            ('flooded_area_m2', cells.flooded_area_m2),
            ('vulnerability', cells.vulnerability),
            ('uncovered_share', cells.uncovered_share),
            ('risk', cells.risk),
            ('risk_norm', cells.risk_norm),
            ('candidates_in_reach', coalesce(reach.candidates, 0)),
            ('existing_in_reach', coalesce(reach.existing, 0))
        ) as measures (measure, amount)
    union all
    select sites.flood, sites.kind || ' sites' as subject, measures.*
    from {{ ref('mart_site_risk') }} as sites
    cross join
        lateral (
            values
            ('capacity', sites.capacity),
            ('flood_depth_m', sites.flood_depth_m),
            ('flooded_share', sites.flooded_share),
            ('vulnerability', sites.vulnerability),
            ('risk', sites.risk),
            ('risk_norm', sites.risk_norm)
        ) as measures (measure, amount)
    where sites.left_out_reason is null
    union all
    select paths.flood, paths.kind || ' pairs' as subject, measures.*
    from {{ ref('mart_path_risk') }} as paths
    cross join lateral (
        values ('walk_hours', paths.walk_hours), ('risk_norm', paths.risk_norm)
    ) as measures (measure, amount)
)

select
    flood,
    subject,
    measure,
    count(*) as observations,
    avg(amount) as mean,
    stddev_samp(amount) as std_dev,
    min(amount) as minimum,
    max(amount) as maximum
from observations
group by flood, subject, measure
