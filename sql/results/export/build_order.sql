-- In which order to build, and what each shelter adds
select steps.*, st_x(steps.geom) as lon, st_y(steps.geom) as lat  -- noqa: AM04
from highground.build_order as steps
where steps.run_id = :run_id
order by steps.step;
