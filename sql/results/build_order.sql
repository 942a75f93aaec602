select
    step, phase, kind, site_id, design, cost, people_added, deaths_avoided, deaths_avoided_low,
    deaths_avoided_high, gain_so_far_pct
from highground.build_order
where run_id = :run_id
order by step;
