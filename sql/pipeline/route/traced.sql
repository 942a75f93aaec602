select
    routes.cell_id,
    routes.kind,
    routes.site_id,
    routes.route_id,
    routes.crosses_permanent_water
    or highground_gis.is_deeper(routes.max_depth_m, :max_depth_m) as too_deep
from highground_store.routes
where routes.network_id = :network_id and routes.cell_id = any(cast(:cell_ids as integer[]));
