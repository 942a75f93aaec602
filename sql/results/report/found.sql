-- The number in each stored name, so that the page can write the name in its own language.
select name, substring(name from '\d+') as number
from highground.snapshot_sites
where snapshot_id = :snapshot_id and flood = :flood and is_found;
