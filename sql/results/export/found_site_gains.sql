-- What the places to look add to the best plan of the listed sites
select * from highground.found_site_gains  -- noqa: AM04
where run_id = :run_id;
