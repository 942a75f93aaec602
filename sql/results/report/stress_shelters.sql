select
    sites.fid as site,
    shelters.name,
    shelters.site_id,
    shelters.places,
    shelters.people,
    shelters.nearest_arrivals,
    shelters.people_over_places,
    shelters.first_come_people,
    shelters.people_rehoused,
    shelters.people_not_rehoused
from highground.stress_shelters as shelters
inner join highground.snapshot_sites as sites
    on
        (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
        = (:snapshot_id, shelters.flood, shelters.kind, shelters.site_id)
where shelters.stress_id = :stress_id and shelters.flood = :flood
order by shelters.name, shelters.kind, shelters.site_id;
