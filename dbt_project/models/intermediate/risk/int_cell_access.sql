with settings as (select * from {{ ref('stg_settings') }}),

in_range as (select distinct cell_node from {{ ref('int_pairs') }}),

walks as (
    select
        flood,
        cell_node,
        min(walk_hours) as least_hours,
        min(walk_hours) filter (where not leave_early) as least_safe_hours
    from {{ ref('stg_walks') }}
    group by flood, cell_node
)

select
    floods.flood,
    cells.cell_id,
    case
        when settings.routes = 'safe' and in_range.cell_node is not null
            then coalesce(walks.least_safe_hours <= coalesce(settings.max_hours, 'infinity'), false)
    end as has_safe_route,
    case
        when in_range.cell_node is null then 'no site in range'
        when walks.least_hours > settings.max_hours then 'walk too long'
        when walks.cell_node is not null then null
        when settings.routes = 'safe' and not water.is_on_map then 'flood unknown'
        when settings.routes = 'safe' and not settings.leave_early then 'no safe route'
        else 'no route'
    end as no_route_reason
from {{ ref('stg_floods') }} as floods
cross join settings
cross join {{ ref('int_places') }} as cells
inner join {{ ref('int_cell_floods') }} as water
    on floods.flood = water.flood and cells.cell_id = water.cell_id
left join in_range on cells.node_id = in_range.cell_node
left join walks on floods.flood = walks.flood and cells.node_id = walks.cell_node
