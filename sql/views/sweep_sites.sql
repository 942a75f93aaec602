create or replace view highground.sweep_sites as
select
    (sweeps.sweep_id::bigint << 32) + sites.fid as fid,
    sweeps.sweep_id,
    sweeps.study,
    sites.kind,
    sites.site_id,
    sites.name,
    chosen.plans,
    chosen.share_of_plans,
    sites.geom
from highground.sweeps
inner join highground.snapshots on sweeps.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_sites as sites
    on snapshots.snapshot_id = sites.snapshot_id and snapshots.design_flood = sites.flood
cross join
    lateral (
        select
            count(opened.run_id)::integer as plans,
            count(opened.run_id)::double precision / nullif(count(*), 0) as share_of_plans
        from highground_store.sweep_runs as members
        left join highground_store.run_sites as opened
            on
                (members.run_id, sites.flood, sites.kind, sites.site_id)
                = (opened.run_id, opened.flood, opened.kind, opened.site_id)
                and opened.built
        where members.sweep_id = sweeps.sweep_id
    ) as chosen
where sites.left_out_reason is null and (sites.kind = 'candidate' or chosen.plans > 0);

comment on view highground.sweep_sites is
'How often a sweep chooses each site: one row for each sweep and candidate, and for each shelter '
'that it upgrades.';
comment on column highground.sweep_sites.fid is '{{ doc("fid") }}';
comment on column highground.sweep_sites.plans is 'How many plans of the sweep build here.';
comment on column highground.sweep_sites.share_of_plans is
'The share of the plans of the sweep that build here, from 0 to 1.';
