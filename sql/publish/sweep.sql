insert into highground.sweeps (study, snapshot_id, impossible)
values (:study, :snapshot_id, cast(:impossible as text[]))
returning sweep_id;
