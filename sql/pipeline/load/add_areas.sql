insert into highground_store.map_areas
select
    :map_id as map_id,
    :kind as kind,
    :stops_walks as stops_walks,
    st_geomfromwkb(shapes.wkb, :srid) as geom
from unnest(cast(:shapes as bytea[])) as shapes (wkb);
