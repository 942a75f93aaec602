-- The cells hold exactly the people inside the boundary, counted here without the grid.
with boundary as materialized (select st_union(geom) as geom from {{ source('study', 'districts') }}
),

loaded as (
    select
        coalesce(sum(population.people * case
            when boundary.geom is null or st_covers(boundary.geom, population.geom) then 1
            when st_dimension(population.geom) = 0 then 0
            else st_area(st_intersection(boundary.geom, population.geom)) / st_area(population.geom)
        end), 0) as people
    from {{ source('study', 'population') }} as population
    cross join boundary
),

gridded as (select coalesce(sum(people), 0) as people from {{ ref('int_cell_people') }})

select
    loaded.people as people_loaded,
    gridded.people as people_in_cells
from loaded
cross join gridded
where abs(loaded.people - gridded.people) > 1e-5 * loaded.people
