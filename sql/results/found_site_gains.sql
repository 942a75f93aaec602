select * from highground.found_site_gains  -- noqa: AM04
where run_id = :run_id;
