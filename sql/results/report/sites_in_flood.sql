-- In the order of sites.sql.
select
    flood_depth_m,
    is_on_map,
    left_out_reason,
    floor_m,
    usable_places
from highground.snapshot_sites
where
    snapshot_id = :snapshot_id and flood = :flood
    and left_out_reason is distinct from 'outside boundary'
order by kind, site_id;
