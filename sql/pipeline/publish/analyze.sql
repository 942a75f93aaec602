-- Without statistics on the new ids, the first queries of a dashboard would be planned badly.
analyze (skip_locked)
highground.studies,
highground.snapshots (snapshot_id, study, design_flood),
highground.snapshot_cells (snapshot_id, flood, cell_id),
highground.snapshot_cell_districts (snapshot_id, cell_id),
highground.snapshot_district_exposure (snapshot_id, flood, cell_id),
highground.snapshot_nearest_shelters (snapshot_id, flood, site_id),
highground.snapshot_sites (snapshot_id, flood, kind, site_id),
highground.snapshot_designs (snapshot_id, flood, kind, site_id),
highground.snapshot_paths (snapshot_id, flood, cell_id, kind),
highground_store.runs (run_id, snapshot_id),
highground_store.run_sites (run_id, flood, kind, site_id),
highground_store.build_steps (run_id),
highground_store.assignments (run_id, flood, route_id),
highground_store.unserved (run_id, flood, cell_id),
highground_store.unused (run_id, flood, kind, site_id);
