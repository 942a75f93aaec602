with settings as (select * from {{ ref('stg_settings') }})

select
    cells.cell_id,
    sites.kind,
    sites.site_id,
    cells.node_id as cell_node,
    sites.node_id as site_node,
    st_distance(cells.centre, sites.centre) as distance_m
from {{ ref('int_places') }} as sites
cross join settings
inner join {{ ref('int_places') }} as cells
    on st_dwithin(cells.centre, sites.centre, settings.radius_m)
where cells.cell_id is not null and sites.site_id is not null
