-- Whether the plan holds: its latest stress test
select
    run_id, stress_id, created_at, need, people_sheltered, people_out_of_reach, people_over_places,
    first_come_people, people_turned_away, planned_deaths_avoided, planned_deaths_avoided_low,
    planned_deaths_avoided_high, first_come_deaths_avoided, first_come_deaths_avoided_low,
    first_come_deaths_avoided_high, draws, gain_p5, gain_p50, gain_p95, gain_mean, regret_mean,
    regret_max, regret_pct, matters_most, offered_run_id, offered_gain_p5, offered_gain_p50,
    offered_gain_p95, offered_gain_mean, offered_regret_pct, gap, assumptions
from highground.stresses
where run_id = :run_id
order by stress_id desc
limit 1;
