-- The deaths that the plan avoids, and their cost, as ranges
select
    lives.run_id, lives.need, lives.people_sheltered, lives.people_sheltered_today,
    lives.sheltered_pct, lives.deaths_avoided_low, lives.deaths_avoided_high,
    lives.deaths_avoided_today_low, lives.deaths_avoided_today_high,
    money.deaths_avoided_a_year_low, money.deaths_avoided_a_year_high,
    money.cost_per_death_avoided_low, money.cost_per_death_avoided_high,
    money.net_present_value_low, money.net_present_value_high,
    money.benefit_cost_ratio_low, money.benefit_cost_ratio_high
from highground.run_lives as lives
left join highground.run_appraisal as money on lives.run_id = money.run_id
where lives.run_id = :run_id;
