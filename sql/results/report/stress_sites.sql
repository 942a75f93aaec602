select
    sites.fid as site,
    votes.name,
    votes.site_id,
    votes.site_group,
    votes.group_draws,
    votes.is_in_plan,
    votes.is_in_offered_plan
from highground.stress_sites as votes
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, :flood, votes.kind, votes.site_id)
where votes.stress_id = :stress_id
order by votes.site_group asc, votes.draws desc, votes.kind asc, votes.site_id asc;
