-- What each flood does to the region's people and existing shelters, the design flood first.
select
    totals.*,  -- noqa: AM04
    least(totals.expected_deaths, totals.expected_deaths_slow, totals.expected_deaths_rapid)
        as toll_low,
    greatest(totals.expected_deaths, totals.expected_deaths_slow, totals.expected_deaths_rapid)
        as toll_high
from highground.flood_totals as totals
inner join highground.snapshots on totals.snapshot_id = snapshots.snapshot_id
inner join highground.snapshot_floods as maps
    on totals.snapshot_id = maps.snapshot_id and totals.flood = maps.flood
where totals.snapshot_id = :snapshot_id
order by totals.flood <> snapshots.design_flood, maps.weight, totals.flood;
