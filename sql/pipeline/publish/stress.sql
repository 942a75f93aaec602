insert into highground_store.stresses (run_id, offered_run_id, settings, assumptions)
values (:run_id, :offered_run_id, cast(:settings as jsonb), cast(:assumptions as text[]))
returning stress_id;
