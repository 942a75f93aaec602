{{ config(indexes=[{'columns': ['centre'], 'type': 'gist'}]) }}

with cells as (select * from {{ ref('int_cell_starts') }}),

usable_sites as (
    select distinct
        kind,
        site_id
    from {{ ref('int_site_floods') }}
    where left_out_reason is null
)

-- The offsets keep these ids clear of the road nodes'.
select
    1000000000::bigint + cells.cell_id as node_id,
    cells.cell_id,
    null as kind,
    null as site_id,
    cells.centre,
    cells.geom
from cells
union all
select
    2000000000::bigint + row_number() over (order by sites.kind, sites.site_id) as node_id,
    null as cell_id,
    sites.kind,
    sites.site_id,
    sites.geom as centre,
    sites.geom
from {{ ref('int_sites') }} as sites
inner join usable_sites
    on sites.kind = usable_sites.kind and sites.site_id = usable_sites.site_id
