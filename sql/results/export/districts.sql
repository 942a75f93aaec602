-- People, shelters and cost in each district
select
    totals.run_id, totals.district, totals.people, totals.demand, totals.people_new,
    totals.people_existing, totals.people_filled, totals.people_unserved, totals.covered_pct,
    totals.people_too_deep, totals.people_leave_early, totals.shelters, totals.upgrades,
    totals.cost, totals.flood, totals.*, districts.geom  -- noqa: AM04
from highground.flood_district_totals as totals
left join highground.snapshot_districts as districts
    on
        districts.snapshot_id = :snapshot_id
        and totals.district is not distinct from districts.district
where
    totals.run_id = :run_id
    and totals.flood = any(:floods)
    and exists (
        select from highground.snapshot_districts as drawn
        where drawn.snapshot_id = :snapshot_id
    )
order by array_position(:floods, totals.flood), totals.district;
