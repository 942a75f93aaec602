-- The sites of the region. Throughout the page, a site's key is its fid in the design flood.
select
    fid as site,
    kind,
    site_id,
    name,
    district,
    x,
    y,
    st_y(geom) as latitude,
    st_x(geom) as longitude,
    capacity,
    cost,
    is_found
from highground.snapshot_sites
where
    snapshot_id = :snapshot_id and flood = :flood
    and left_out_reason is distinct from 'outside boundary'
order by kind, site_id;
