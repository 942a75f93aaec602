select run_id, model, sheltered_pct, deaths_avoided
from highground.comparison_plans
where comparison_id = :comparison_id
order by position;
