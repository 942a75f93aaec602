-- The need that can reach no usable site is that of the design flood.
with run as (
    select * from highground_store.design_floods
    where run_id = :run_id
),

usable as (
    select sites.kind, sites.site_id, sites.is_found
    from highground.snapshot_sites as sites
    inner join run on sites.snapshot_id = run.snapshot_id and sites.flood = run.flood
    where
        sites.usable_places > 0
        or (sites.kind, sites.site_id) in (
            select designs.kind, designs.site_id from highground.snapshot_designs as designs
            where
                (designs.snapshot_id, designs.flood) = (run.snapshot_id, run.flood)
                and designs.usable_places > 0
        )
),

reached as materialized (
    select paths.cell_id, bool_or(not usable.is_found) as reaches_listed
    from highground.snapshot_paths as paths
    inner join run on paths.snapshot_id = run.snapshot_id and paths.flood = run.flood
    inner join usable on paths.kind = usable.kind and paths.site_id = usable.site_id
    group by paths.cell_id
)

insert into highground_store.listed_plans
select
    :run_id as run_id,
    coalesce(sum(cells.need) filter (where reached.cell_id is null), 0) as need_out_of_reach,
    coalesce(sum(cells.need) filter (where reached.reaches_listed is not true), 0)
        as listed_need_out_of_reach,
    cast(:cost as float8) as listed_cost,
    cast(:people_added as float8) as listed_people_added,
    cast(:deaths_avoided as float8) as listed_deaths_avoided,
    cast(:deaths_avoided_slow as float8) as listed_deaths_avoided_slow,
    cast(:deaths_avoided_rapid as float8) as listed_deaths_avoided_rapid
from highground.snapshot_cells as cells
inner join run on cells.snapshot_id = run.snapshot_id and cells.flood = run.flood
left join reached on cells.cell_id = reached.cell_id;
