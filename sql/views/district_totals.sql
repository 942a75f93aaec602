create or replace view highground.district_totals as
select
    coalesce(districts.fid, latest.run_id::bigint << 32) as fid,
    latest.study,
    latest.run_id,
    totals.district,
    totals.people,
    totals.demand,
    totals.people_new,
    totals.people_existing,
    totals.people_filled,
    totals.people_unserved,
    totals.covered_pct,
    totals.people_too_deep,
    totals.people_leave_early,
    totals.shelters,
    totals.upgrades,
    totals.cost,
    districts.geom
from highground_store.latest_runs as latest
cross join
    lateral (
        select * from highground.flood_district_totals as totals
        where totals.run_id = latest.run_id and totals.flood = latest.flood
        offset 0
    ) as totals
left join highground.snapshot_districts as districts
    on
        latest.snapshot_id = districts.snapshot_id
        and totals.district is not distinct from districts.district;

comment on view highground.district_totals is
'One row for each district in the latest plan of a study. People count where they live.';
comment on column highground.district_totals.fid is '{{ doc("fid") }}';
comment on column highground.district_totals.geom is
'The outline of the district. Null if the study has no boundary.';
