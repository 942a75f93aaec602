select rule, objective, free_objective, objective_lost
from highground.run_rule_costs
where run_id = :run_id
order by rule = 'all', objective_lost, rule;
