create or replace view highground.unserved as
select
    unserved.fid,
    unserved.run_id,
    unserved.cell_id,
    unserved.district,
    unserved.people,
    unserved.reason,
    unserved.geom
from highground.flood_unserved as unserved
inner join highground_store.design_floods as design
    on unserved.run_id = design.run_id and unserved.flood = design.flood;

comment on view highground.unserved is
'One row for each run and cell with people who get no shelter in the design flood, and why.';
