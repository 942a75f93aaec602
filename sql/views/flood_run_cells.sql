-- Sums sit in lateral subqueries, so that a question about one run reads that run alone.
create or replace view highground.flood_run_cells as
select
    (runs.run_id::bigint << 32) + cells.fid as fid,
    runs.run_id,
    floods.flood,
    cells.cell_id,
    cells.district,
    cells.people,
    counted.demand,
    coalesce(cells.people_new, 0) as people_new,
    coalesce(cells.people_existing, 0) as people_existing,
    coalesce(cells.people_filled, 0) as people_filled,
    coalesce(cells.people_unserved, 0) as people_unserved,
    cells.reason,
    coalesce(cells.people_too_deep, 0) as people_too_deep,
    coalesce(cells.people_leave_early, 0) as people_leave_early,
    cells.has_safe_route,
    cells.hazard_class,
    cells.flood_depth_m,
    cells.flooded_share,
    cells.is_on_map,
    cells.wealth,
    cells.vulnerability,
    cells.uncovered_share,
    cells.risk,
    cells.risk_norm,
    st_x(st_centroid(cells.geom)) as lon,
    st_y(st_centroid(cells.geom)) as lat,
    cells.geom,
    cells.people_off_map,
    cells.people_in_water,
    cells.people_in_deep_water,
    coalesce(cells.people_unserved, 0) * cells.people_in_deep_water
    / greatest(counted.people, cells.people_in_deep_water, 1e-300) as people_unserved_in_deep_water,
    cells.people_displaced,
    cells.expected_deaths,
    cells.need
from highground_store.runs
inner join highground.snapshot_floods as floods on runs.snapshot_id = floods.snapshot_id
cross join
    lateral (
        -- Every row has its cell. But a full join is never planned as a nested loop, which would
        -- take minutes on a run too new to be in the planner's statistics.
        select *  -- noqa: RF02
        from (
            select * from highground.snapshot_cells as homes
            where homes.snapshot_id = runs.snapshot_id and homes.flood = floods.flood
        ) as homes
        full join (
            select
                sent.cell_id,
                sum(sent.people) filter (where sent.step = 'new') as people_new,
                sum(sent.people) filter (where sent.step = 'existing') as people_existing,
                sum(sent.people) filter (where sent.step = 'fill') as people_filled,
                sum(sent.people) filter (where sent.too_deep) as people_too_deep,
                sum(sent.people_leave_early) as people_leave_early
            from highground.flood_assignments as sent
            where sent.run_id = runs.run_id and sent.flood = floods.flood
            group by sent.cell_id
        ) as sheltered using (cell_id)
        full join (
            select unserved.cell_id, unserved.people as people_unserved, unserved.reason
            from highground_store.unserved
            where unserved.run_id = runs.run_id and unserved.flood = floods.flood
        ) as left_over using (cell_id)
        offset 0
    ) as cells
-- The paper's demand is a share of everyone. The lives model's is a share of the displaced.
cross join lateral (
    select
        case when model.is_lives then cells.need else cells.demand end as demand,
        case when model.is_lives then cells.people_displaced else cells.people end as people
    from (select runs.settings -> 'plan' ->> 'model' = 'lives' as is_lives limit 1) as model
) as counted;

comment on view highground.flood_run_cells is
'One row for each run, flood and inhabited cell: its risk, and what happens to its people.';
comment on column highground.flood_run_cells.fid is '{{ doc("fid") }}';
comment on column highground.flood_run_cells.cell_id is '{{ doc("cell_id") }}';
comment on column highground.flood_run_cells.demand is
'People of the cell who need a shelter, as the plan''s model counts them: a share of everyone, or '
'in the lives model a share of the displaced.';
comment on column highground.flood_run_cells.people_new is
'People of this cell in new shelters, and in the added places of upgrades.';
comment on column highground.flood_run_cells.people_existing is
'People of this cell in the present places of existing shelters.';
comment on column highground.flood_run_cells.people_filled is
'People of this cell who are given spare places by fill.';
comment on column highground.flood_run_cells.people_unserved is
'People of this cell who get no shelter, though they need one.';
comment on column highground.flood_run_cells.reason is
'Why some get no shelter, as in unserved.reason. Null if all get one.';
comment on column highground.flood_run_cells.people_too_deep is
'People of this cell whose walk is too deep, as in assignments.too_deep.';
comment on column highground.flood_run_cells.people_leave_early is
'People of this cell who must walk before the water comes.';
comment on column highground.flood_run_cells.lon is '{{ doc("lon") }}';
comment on column highground.flood_run_cells.lat is '{{ doc("lat") }}';
comment on column highground.flood_run_cells.people_unserved_in_deep_water is
'Those of people_unserved who live in deep water, in the same share as all people of the cell. '
'In the lives model, in the same share as its displaced people.';
