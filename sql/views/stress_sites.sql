create or replace view highground.stress_sites as
select
    (votes.stress_id::bigint << 32) + sites.fid as fid,
    votes.stress_id,
    votes.kind,
    votes.site_id,
    sites.name,
    sites.district,
    sites.is_found,
    votes.draws,
    votes.draws / (stresses.settings ->> 'draws')::double precision as share_of_draws,
    votes.site_group,
    votes.group_draws,
    votes.group_draws / (stresses.settings ->> 'draws')::double precision as group_share_of_draws,
    coalesce(stresses.run_id = any(built.run_ids), false) as is_in_plan,
    coalesce(stresses.offered_run_id = any(built.run_ids), false) as is_in_offered_plan,
    sites.geom
from highground_store.stress_votes as votes
inner join highground_store.stresses on votes.stress_id = stresses.stress_id
inner join highground_store.design_floods as runs on stresses.run_id = runs.run_id
inner join highground.snapshot_sites as sites
    on
        (runs.snapshot_id, runs.flood, votes.kind, votes.site_id)
        = (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
cross join lateral (
    select array_agg(opened.run_id) as run_ids
    from highground_store.run_sites as opened
    where
        opened.run_id in (stresses.run_id, stresses.offered_run_id)
        and (opened.flood, opened.kind, opened.site_id) = (runs.flood, votes.kind, votes.site_id)
        and opened.built
) as built;

comment on view highground.stress_sites is
'How often the draws choose each site: one row for each stress test, and site of its plan, of the '
'offered plan or of any draw''s best plan.';
comment on column highground.stress_sites.fid is '{{ doc("fid") }}';
comment on column highground.stress_sites.share_of_draws is
'draws, as a share of all, from 0 to 1.';
comment on column highground.stress_sites.group_share_of_draws is
'group_draws, as a share of all, from 0 to 1.';
comment on column highground.stress_sites.is_in_plan is 'True if the tested plan builds here.';
comment on column highground.stress_sites.is_in_offered_plan is
'True if the plan that does best over all the draws builds here.';
