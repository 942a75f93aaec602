select
    kind, site_id, name, design, people, capacity, cost, flood_depth_m, is_on_map, is_found,
    nearby_depth_m
from highground.run_sites
where run_id = :run_id and built
order by kind, name, site_id;
