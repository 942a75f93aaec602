select unserved.reason, sum(unserved.people) as people
from highground_store.unserved
inner join highground_store.design_floods as design
    on unserved.run_id = design.run_id and unserved.flood = design.flood
where unserved.run_id = :run_id
group by unserved.reason
order by people desc;
