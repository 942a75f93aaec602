-- How often the draws choose each site
select tested.*, st_x(tested.geom) as lon, st_y(tested.geom) as lat  -- noqa: AM04
from highground.stress_sites as tested
where
    tested.stress_id = (
        select max(stresses.stress_id) from highground.stresses
        where stresses.run_id = :run_id
    )
order by tested.site_group asc, tested.draws desc, tested.kind asc, tested.site_id asc;
