truncate plan_limits, plan_sites, plan_assignments, plan_unserved;

insert into plan_limits values (:budget, :shelters, :model);
