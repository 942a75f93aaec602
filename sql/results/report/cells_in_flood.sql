-- In the order of cells.sql.
select
    flood_depth_m,
    flooded_share,
    hazard_class,
    risk_norm,
    is_on_map,
    has_safe_route,
    people_in_water,
    people_in_deep_water,
    need
from highground.snapshot_cells
where snapshot_id = :snapshot_id and flood = :flood
order by cell_id;
