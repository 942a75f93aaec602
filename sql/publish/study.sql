insert into highground.studies (study, snapshot_id, run_id, study_file, settings)
values (:study, :snapshot_id, :run_id, :study_file, cast(:settings as jsonb))
on conflict (study) do update set
    snapshot_id = excluded.snapshot_id,
    run_id = excluded.run_id,
    study_file = excluded.study_file,
    settings = excluded.settings,
    updated_at = case when studies.run_id = excluded.run_id then studies.updated_at else now() end;
