-- People, flooded area, sites and places stay within [dbt] drift_share of the last snapshot.
{{ config(severity='warn') }}

with settings as (select * from {{ source('study', 'settings') }}),

last_cells as (
    select * from highground.snapshot_cells as cells
    where cells.snapshot_id = (select settings.last_snapshot_id from settings)
),

last_sites as (
    select * from highground.snapshot_sites as sites
    where sites.snapshot_id = (select settings.last_snapshot_id from settings)
),

earlier as ({{ region_totals('last_cells', 'last_sites') }}),

today as ({{ region_totals(ref('mart_cell_risk'), ref('mart_site_risk')) }})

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
where
    settings.last_snapshot_id is not null
    and abs(today.total - earlier.total) > (settings.drift_share + 1e-9) * earlier.total
order by today.measure, today.flood
