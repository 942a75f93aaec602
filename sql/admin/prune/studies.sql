select study from highground.snapshots
union
select study from highground_store.flood_maps
union
select study from highground_store.refreshes
order by study;
