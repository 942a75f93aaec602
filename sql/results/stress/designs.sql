-- The usable places of each design and upgrade, with the water so much higher or lower.
select
    shifts.shift_m,
    designs.flood,
    designs.kind,
    designs.site_id,
    designs.design,
    highground_gis.usable_places(
        designs.capacity, designs.flood_depth_m, designs.floor_m - shifts.shift_m
    ) + highground_gis.places_won_back(
        case sites.kind when 'existing' then sites.capacity else 0 end,
        sites.flood_depth_m,
        sites.floor_m - shifts.shift_m,
        designs.floor_m - shifts.shift_m
    ) as usable_places
from highground.snapshot_designs as designs
inner join highground.snapshot_sites as sites
    on
        (designs.snapshot_id, designs.flood, designs.kind, designs.site_id)
        = (sites.snapshot_id, sites.flood, sites.kind, sites.site_id)
cross join unnest(cast(:shifts_m as float8[])) as shifts (shift_m)
where designs.snapshot_id = :snapshot_id
