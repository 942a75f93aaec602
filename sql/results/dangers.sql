-- At home, at the shelters, and on the way.
select code, then_code, n, people, names, worst_shelter, flood_depth_m, limit_m
from highground.report_dangers
where run_id = :run_id
order by array_position(
    array[
        'left_out', 'wet_shelters', 'flooded_shelters', 'lost_shelters', 'unmapped_shelters',
        'found', 'deep', 'early', 'off_map'
    ],
    code
);
