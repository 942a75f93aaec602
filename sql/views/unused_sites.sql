create or replace view highground.unused_sites as
select
    (design.run_id::bigint << 32) + sites.fid as fid,
    design.run_id,
    sites.kind,
    sites.site_id,
    sites.name,
    case
        when sites.left_out_reason is not null then sites.left_out_reason
        when unused.reason <> 'no route' then unused.reason
        when not sites.has_road_access then 'no road access'
        else unused.reason
    end as reason,
    sites.geom
from highground_store.design_floods as design
inner join highground.snapshot_sites as sites
    on design.snapshot_id = sites.snapshot_id and design.flood = sites.flood
left join highground_store.unused
    on
        (design.run_id, design.flood, sites.kind, sites.site_id)
        = (unused.run_id, unused.flood, unused.kind, unused.site_id)
where sites.left_out_reason is not null or unused.reason is not null;

comment on view highground.unused_sites is
'One row for each run and site in the files that the plan neither builds nor uses, and why.';
comment on column highground.unused_sites.fid is '{{ doc("fid") }}';
comment on column highground.unused_sites.reason is
'Why it is not used: outside boundary, in permanent water, no road access, no capacity, flood '
'unknown, flooded, excluded, not in the given plan, floor under water, no route, no places, over '
'budget, too few people, too little risk, site too risky, only shortens walks, not needed, or not '
'chosen.';
