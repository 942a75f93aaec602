-- The districts that have people, or in which the plan builds.
select
    district,
    shelters + upgrades as built,
    demand,
    demand - people_unserved as people_sheltered,
    people_unserved
from highground.flood_district_totals
where run_id = :run_id and flood = :flood and (people > 0 or shelters + upgrades > 0)
order by district;
