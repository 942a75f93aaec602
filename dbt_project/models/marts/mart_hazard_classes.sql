{{ config(tags='risk') }}

select
    floods.flood,
    classes.hazard_class,
    count(cells.cell_id) as cells,
    coalesce(sum(cells.people), 0) as people,
    coalesce(sum(cells.demand), 0) as demand
from {{ ref('stg_floods') }} as floods
cross join (values ('safe'), ('low'), ('medium'), ('high')) as classes (hazard_class)
left join {{ ref('mart_cell_risk') }} as cells
    on floods.flood = cells.flood and classes.hazard_class = cells.hazard_class
group by floods.flood, classes.hazard_class
