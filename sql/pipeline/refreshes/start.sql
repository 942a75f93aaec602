-- The caller holds the study's lock, so a refresh that has not ended was killed.
update highground_store.refreshes set outcome = 'interrupted'
where study = :study and outcome is null;

insert into highground_store.refreshes (study, study_file, version, process_id, cause, fingerprint)
values (:study, :study_file, :version, pg_backend_pid(), :cause, :fingerprint)
returning refresh_id;
