insert into highground.studies (study, snapshot_id, run_id, study_file, settings, adopted_run_id)
values (:study, :snapshot_id, :run_id, :study_file, cast(:settings as jsonb), :adopted_run_id)
on conflict (study) do update set
    snapshot_id = excluded.snapshot_id,
    run_id = excluded.run_id,
    study_file = excluded.study_file,
    settings = excluded.settings,
    adopted_run_id = excluded.adopted_run_id,
    updated_at = case when studies.run_id = excluded.run_id then studies.updated_at else now() end;
