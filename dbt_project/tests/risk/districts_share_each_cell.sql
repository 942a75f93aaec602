-- The districts' shares of each cell add up to the whole cell.
select
    cell_id,
    sum(districts.share) as share
from {{ ref('int_cell_people') }}
full join {{ ref('mart_cell_districts') }} as districts using (cell_id)
group by cell_id
having (abs(sum(districts.share) - 1) < 1e-9) is not true
