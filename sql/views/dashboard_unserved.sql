create or replace view highground.dashboard_unserved as
select
    latest.study,
    latest.flood,
    left_out.district,
    left_out.reason,
    left_out.people
from highground.dashboard_floods as latest
cross join lateral (
    select shares.district, cells.reason, sum(shares.demand_share * cells.people) as people
    -- A full join, for the reason given in flood_run_cells.
    from (
        select * from highground_store.unserved
        where unserved.run_id = latest.run_id and unserved.flood = latest.flood
    ) as cells
    full join (
        select * from highground_store.demand_shares as homes
        where homes.run_id = latest.run_id and homes.flood = latest.flood
    ) as shares on cells.cell_id = shares.cell_id
    group by shares.district, cells.reason
    having sum(shares.demand_share * cells.people) > 0
) as left_out;

comment on view highground.dashboard_unserved is
'For a dashboard: one row for each study, flood, district and reason why people get no shelter in '
'its latest plan. People count where they live, as in district_totals.';
comment on column highground.dashboard_unserved.people is
'People of the district who need a shelter and get none, for this reason.';
