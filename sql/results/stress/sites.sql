-- The usable places of each site, with the water so much higher or lower.
select
    shifts.shift_m,
    sites.flood,
    sites.kind,
    sites.site_id,
    highground_gis.usable_places(
        sites.capacity, sites.flood_depth_m, sites.floor_m - shifts.shift_m
    ) as usable_places
from highground.snapshot_sites as sites
cross join unnest(cast(:shifts_m as float8[])) as shifts (shift_m)
where sites.snapshot_id = :snapshot_id
