-- The districts that have people, or in which the plan builds.
select
    totals.district,
    coalesce(wet.people_in_water, 0) as people_in_water,
    coalesce(wet.people_in_deep_water, 0) as people_in_deep_water,
    totals.shelters + totals.upgrades as built,
    totals.demand,
    totals.demand - totals.people_unserved as people_sheltered,
    totals.people_unserved
from highground.flood_district_totals as totals
left join (
    select * from highground.flood_district_exposure
    where snapshot_id = :snapshot_id and flood = :flood
    offset 0
) as wet on totals.district is not distinct from wet.district
where
    totals.run_id = :run_id and totals.flood = :flood
    and (totals.people > 0 or totals.shelters + totals.upgrades > 0)
order by totals.district;
