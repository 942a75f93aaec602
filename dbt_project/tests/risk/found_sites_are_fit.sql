-- Every site that was found is dry in every flood, on known ground, near a road and in the region.
select flood, site_id, flood_depth_m, is_on_map, has_road_access, left_out_reason
from {{ ref('mart_site_risk') }}
where
    is_found
    and (
        flood_depth_m > 0
        or not (is_on_map and has_road_access)
        or left_out_reason in ('outside boundary', 'in permanent water')
    )
