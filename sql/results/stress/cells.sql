-- Who is displaced in each cell, and the toll by each curve, with the water higher or lower.
-- The people of a step of 0.1 m count at its deepest. A cell's mortality is then scaled so that,
-- with no shift, it is the one that was measured pixel by pixel.
-- There is no join, since PostgreSQL may have no statistics on a new snapshot, and would then loop.
with steps as (
    select
        shifts.shift_m,
        depths.flood,
        depths.cell_id,
        depths.up_to_m + shifts.shift_m as depth_m,
        depths.people * least(1, 10 * (
            cast(depths.up_to_m as numeric) + cast(shifts.shift_m as numeric)
            - cast(:displaced_above_m as numeric)
        )) as displaced
    from highground.snapshot_cell_depths as depths
    cross join (
        select distinct unnest(cast(:shifts_m as float8[]) || cast(0 as float8)) as shift_m
    ) as shifts
    where depths.snapshot_id = :snapshot_id
),

displaced as materialized (
    select steps.*, highground_gis.slow_mortality_z(steps.depth_m) as z
    from steps
    where steps.displaced > 0
),

-- A row for each shift, and one with no shift_m for what was measured. Curves are mortalities.
stacked as (
    select
        shift_m,
        flood,
        cell_id,
        sum(displaced) as people,
        sum(displaced * highground_gis.normal_cdf(z)) / sum(displaced) as slow,
        sum(displaced * highground_gis.rapid_mortality(depth_m)) / sum(displaced) as rapid,
        sum(displaced * highground_gis.table_mortality(
            depth_m, cast(:depths_m as float8[]), cast(:shares as float8[])
        )) / sum(displaced) as own
    from displaced
    group by shift_m, flood, cell_id
    union all
    select
        null as shift_m,
        flood,
        cell_id,
        people_displaced as people,
        expected_deaths_slow / people_displaced as slow,
        expected_deaths_rapid / people_displaced as rapid,
        expected_deaths / people_displaced as own
    from highground.snapshot_cells
    where snapshot_id = :snapshot_id and people_displaced > 0
),

scaled as (
    select
        shift_m,
        flood,
        cell_id,
        case shift_m
            when 0 then coalesce(max(people) filter (where shift_m is null) over cell, 0)
            else people
        end as people,
        slow * coalesce(
            max(slow) filter (where shift_m is null) over cell
            / nullif(max(slow) filter (where shift_m = 0) over cell, 0), 1
        ) as slow,
        rapid * coalesce(
            max(rapid) filter (where shift_m is null) over cell
            / nullif(max(rapid) filter (where shift_m = 0) over cell, 0), 1
        ) as rapid,
        coalesce(own, 0) * coalesce(
            max(own) filter (where shift_m is null) over cell
            / nullif(max(own) filter (where shift_m = 0) over cell, 0), 1
        ) as own
    from stacked
    window cell as (partition by flood, cell_id)
)

select
    shift_m,
    flood,
    cell_id,
    people as people_displaced,
    people * least(1, own) as expected_deaths,
    people * least(1, slow) as expected_deaths_slow,
    people * least(1, rapid) as expected_deaths_rapid
from scaled
where shift_m is not null
