create or replace view highground_store.demand_shares as
select
    runs.run_id,
    floods.flood,
    parts.cell_id,
    parts.district,
    parts.share,
    -- The lives model's need is where the displaced live, and not where everyone does.
    case when model.is_lives then coalesce(parts.need_share, 0) else parts.share end as demand_share
from highground_store.runs
inner join highground.snapshot_floods as floods on runs.snapshot_id = floods.snapshot_id
-- The limit makes it read the settings once, and not for each cell.
cross join
    lateral (
        select runs.settings -> 'plan' ->> 'model' = 'lives' as is_lives limit 1
    ) as model
cross join lateral (
    select homes.cell_id, homes.district, homes.share, wet.need_share
    -- A full join, for the reason given in flood_run_cells.
    from (
        select * from highground.snapshot_cell_districts as homes
        where homes.snapshot_id = runs.snapshot_id
    ) as homes
    full join (
        select
            wet.cell_id,
            wet.district,
            wet.need / nullif(sum(wet.need) over (partition by wet.cell_id), 0) as need_share
        from highground.snapshot_district_exposure as wet
        where model.is_lives and wet.snapshot_id = runs.snapshot_id and wet.flood = floods.flood
    ) as wet on homes.cell_id = wet.cell_id and homes.district is not distinct from wet.district
    offset 0
) as parts;

comment on view highground_store.demand_shares is
'One row for each run, flood, cell and district: the district''s share of the cell.';
comment on column highground_store.demand_shares.demand_share is
'Its share of the cell''s people who need a shelter, as the plan''s model counts them.';
