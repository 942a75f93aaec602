-- The wanted pairs, in square areas of cells: one search each.
select
    array_agg(wanted.cell_node) as cell_nodes,
    array_agg(wanted.site_node) as site_nodes
from wanted
inner join int_cell_people as cells on wanted.cell_id = cells.cell_id
group by
    floor(cells.grid_column / cast(:side as double precision)),
    floor(cells.grid_row / cast(:side as double precision))
order by count(*) desc;
