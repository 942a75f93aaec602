with gross as (
    select
        floods.flood,
        floods.cell_id,
        cells.people * settings.demand_share as demand,
        floods.flood_depth_m * wealth.vulnerability * floods.flooded_area_m2 as gross_risk
    from {{ ref('int_cell_floods') }} as floods
    cross join {{ ref('stg_settings') }} as settings
    inner join {{ ref('int_cell_people') }} as cells on floods.cell_id = cells.cell_id
    inner join {{ ref('int_cell_vulnerability') }} as wealth on floods.cell_id = wealth.cell_id
),

scale as materialized ({{ risk_scale('gross', 'gross_risk') }})

select
    gross.flood,
    gross.cell_id,
    gross.demand,
    gross.gross_risk,
    {{ normalised_for_cells('gross.gross_risk', 'scale') }} as gross_risk_norm
from gross
cross join scale
