-- The wanted pairs, in areas of 8 x 8 cells: one search each.
select
    array_agg(wanted.cell_node) as cell_nodes,
    array_agg(wanted.site_node) as site_nodes
from wanted
inner join int_cell_people as cells on wanted.cell_id = cells.cell_id
group by cells.grid_column >> 3, cells.grid_row >> 3
order by count(*) desc;
