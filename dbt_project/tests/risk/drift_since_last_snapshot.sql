-- People, flooded area, roads, sites and places stay within [dbt] drift_share of the last snapshot.
{{ config(severity='warn') }}

with settings as (select * from {{ source('study', 'settings') }}),

earlier as (
    select * from highground_store.snapshot_totals as totals
    where totals.snapshot_id = (select settings.last_snapshot_id from settings)
),

today as (select * from {{ ref('mart_totals') }})

select
    today.measure,
    today.flood,
    round(earlier.total) as before,
    round(today.total) as now,
    round(100 * (today.total / nullif(earlier.total, 0) - 1)::numeric, 1) as change_pct
from today
cross join settings
inner join earlier
    on today.measure = earlier.measure and today.flood is not distinct from earlier.flood
where abs(today.total - earlier.total) > (settings.drift_share + 1e-9) * earlier.total
order by today.measure, today.flood
