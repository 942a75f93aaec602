-- The given pairs that have no stored route yet, in areas: one search each.
with given as (
    select *
    from unnest(
        cast(:cell_ids as integer[]),
        cast(:kinds as text[]),
        cast(:site_ids as text[]),
        cast(:hours as double precision[])
    ) as given (cell_id, kind, site_id, walk_hours)
),

networks as (
    select 4 * radius_m as area_m
    from highground_store.networks
    where network_id = :network_id
)

select
    array_agg(cells.node_id) as cell_nodes,
    array_agg(sites.node_id) as site_nodes,
    array_agg(given.walk_hours) as walk_hours
from given
cross join networks
inner join highground_store.network_nodes as cells
    on cells.network_id = :network_id and given.cell_id = cells.cell_id
inner join highground_store.network_nodes as sites
    on sites.network_id = :network_id and given.kind = sites.kind and given.site_id = sites.site_id
where
    not exists (
        select 1
        from highground_store.routes
        where
            (routes.network_id, routes.cell_id, routes.kind, routes.site_id)
            = (:network_id, given.cell_id, given.kind, given.site_id)
    )
group by floor(cells.x / networks.area_m), floor(cells.y / networks.area_m)
order by count(*) desc;
