select study from highground.snapshots
union
select study from highground_store.flood_maps
order by study;
