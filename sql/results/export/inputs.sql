-- The files that the risks were computed from
select
    snapshots.snapshot_id,
    layers.key as layer,
    files.key as file,
    files.value as sha256
from highground.snapshots
cross join lateral jsonb_each(snapshots.input_hashes) as layers
cross join lateral jsonb_each_text(layers.value) as files
where snapshots.snapshot_id = :snapshot_id
order by layers.key, files.key;
