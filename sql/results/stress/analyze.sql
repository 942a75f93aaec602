-- Without statistics on the new id, the first queries of a large test would be planned badly.
analyze (skip_locked)
highground_store.stresses (stress_id, run_id),
highground_store.stress_shelters (stress_id, flood, kind, site_id),
highground_store.stress_votes (stress_id, kind, site_id),
highground.stress_failures (stress_id, flood, kind, site_id);
