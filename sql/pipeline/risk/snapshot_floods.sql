-- The design flood first, as the solver expects.
select floods.flood, floods.weight, snapshots.srid, snapshots.settings
from highground.snapshot_floods as floods
inner join highground.snapshots on floods.snapshot_id = snapshots.snapshot_id
where floods.snapshot_id = :id
order by floods.flood <> snapshots.design_flood, floods.flood collate "C";  -- noqa: RF02
