insert into highground.why_not (
    study, site_id, name, run_id, forced_run_id, objective_lost, extra_cost, displaces,
    displaced_kinds, impossible, flood_depth_m, floods_above_floor
)
select
    free.study,
    sites.site_id,
    sites.name,
    free.run_id,
    forced.run_id as forced_run_id,
    :objective_lost as objective_lost,
    forced.cost - free.cost as extra_cost,
    coalesce(dropped.ids, '{}') as displaces,
    coalesce(dropped.kinds, '{}') as displaced_kinds,
    :impossible as impossible,
    water.flood_depth_m,
    water.floods_above_floor
from highground.runs as free
inner join highground_store.design_floods as design on free.run_id = design.run_id
inner join highground.snapshot_sites as sites
    on design.snapshot_id = sites.snapshot_id and design.flood = sites.flood
left join highground.runs as forced on forced.run_id = :forced_run_id
left join lateral (
    select
        array_agg(gone.site_id order by gone.site_id, gone.kind) as ids,
        array_agg(gone.kind order by gone.site_id, gone.kind) as kinds
    from (
        select kind, site_id from highground.run_sites
        where run_id = free.run_id and built
        except
        select kind, site_id from highground.run_sites
        where run_id = forced.run_id and built
    ) as gone
) as dropped on forced.run_id is not null
-- A site with designs holds nobody only if none of them stays usable.
cross join
    lateral (
        select
            max(floods.flood_depth_m) as flood_depth_m,
            coalesce(array_agg(floods.flood order by floods.flood) filter (where coalesce(
                (
                    select max(designs.usable_places) = 0
                    from highground.snapshot_designs as designs
                    where
                        (designs.snapshot_id, designs.flood, designs.kind, designs.site_id)
                        = (floods.snapshot_id, floods.flood, floods.kind, floods.site_id)
                ),
                floods.usable_places = 0 and floods.capacity > 0
            )), '{}') as floods_above_floor
        from highground.snapshot_sites as floods
        where
            (floods.snapshot_id, floods.kind, floods.site_id)
            = (sites.snapshot_id, sites.kind, sites.site_id)
    ) as water
where free.run_id = :run_id and sites.kind = 'candidate' and sites.site_id = :site_id
returning why_not_id;
