select rule, objective, objective_lost
from highground.run_rule_costs
where run_id = :run_id and objective_lost is not null
order by objective_lost, rule;
