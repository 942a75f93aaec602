create or replace view highground_store.snapshot_maps as
select
    snapshot_id,
    flood,
    min(map_id) as map_id
from highground_store.snapshot_networks
group by snapshot_id, flood;

comment on view highground_store.snapshot_maps is
'One row for each snapshot and flood, with the map of the flood at its peak.';
comment on column highground_store.snapshot_maps.map_id is 'The stored map.';
