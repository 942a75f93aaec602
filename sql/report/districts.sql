-- People count where they live, and shelters where they stand.
with counted as (
    select
        cells.district,
        cells.demand,
        coalesce(unserved.people, 0) as people_unserved,
        0 as built
    from highground.snapshot_cells as cells
    left join highground_store.unserved
        on
            (unserved.run_id, unserved.flood, unserved.cell_id)
            = (:run_id, cells.flood, cells.cell_id)
    where cells.snapshot_id = :snapshot_id and cells.flood = :flood
    union all
    select
        district,
        0 as demand,
        0 as people_unserved,
        1 as built
    from highground.flood_run_sites
    where run_id = :run_id and flood = :flood and built
)

select
    district,
    sum(built) as built,
    sum(demand) as demand,
    sum(demand - people_unserved) as people_sheltered,
    sum(people_unserved) as people_unserved
from counted
group by district
order by district;
