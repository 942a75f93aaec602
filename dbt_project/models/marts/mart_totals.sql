{{ config(tags='risk') }}

with cells as (select * from {{ ref('mart_cell_risk') }}),

arcs as (select * from {{ ref('stg_arcs') }}),

usable as (
    select distinct kind, site_id, capacity from {{ ref('mart_site_risk') }}
    where left_out_reason is null
),

sites as (
    select
        kinds.*,
        count(usable.site_id) as sites,
        coalesce(sum(usable.capacity), 0) as places
    from (
        values
        ('candidate', 'candidates', 'usable candidates', 'places at candidates'),
        ('existing', 'existing', 'usable existing shelters', 'places in existing shelters')
    ) as kinds (kind, layer, counted, added)
    left join usable on kinds.kind = usable.kind
    group by kinds.kind, kinds.layer, kinds.counted, kinds.added
)

select
    'population' as layer,
    'people' as measure,
    null as flood,
    sum(people) / count(distinct flood) as total
from cells
union all
select
    'flood' as layer,
    'flooded area in square metres' as measure,
    flood,
    sum(flooded_area_m2) as total
from cells
group by flood
union all
select 'roads' as layer, 'metres of road' as measure, null as flood, sum(st_length(geom)) as total
from arcs
union all
select layer, counted as measure, null as flood, sites as total from sites
union all
select layer, added as measure, null as flood, places as total from sites
