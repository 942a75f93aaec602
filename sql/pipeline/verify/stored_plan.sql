-- A stored run, as the plan to test.
insert into plan_sites
select flood, kind, site_id, design, built, capacity, cost, people
from highground_store.run_sites
where run_id = :run_id;

insert into plan_assignments
select flood, cell_id, kind, site_id, step, people
from highground.flood_assignments
where run_id = :run_id;

insert into plan_unserved
select flood, cell_id, people, reason
from highground_store.unserved
where run_id = :run_id;
