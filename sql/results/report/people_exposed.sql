-- The people with no shelter whose cell is widely flooded, and the deep water's share of the need.
select
    coalesce(sum(people_unserved) filter (where hazard_class in ('medium', 'high')), 0) as unserved,
    coalesce(sum(
        demand * people_in_deep_water / greatest(
            case when :need = 'need' then people_displaced else people end,
            people_in_deep_water,
            1e-300
        )
    ), 0) as need_in_deep_water
from highground.flood_run_cells
where run_id = :run_id and flood = :flood;
