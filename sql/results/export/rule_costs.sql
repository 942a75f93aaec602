-- What each fair-share rule costs against the plan with no rules
select run_id, rule, objective, free_objective, objective_lost
from highground.run_rule_costs
where run_id = :run_id
order by rule = 'all', rule;
