-- Each existing shelter in the design flood: the flooded first, by the people who depend on them.
with shelters as (
    select
        *,
        array_agg(flood) filter (where state = 'flooded') over (partition by site_id) as lost_in
    from highground.flood_existing_shelters
    where snapshot_id = :snapshot_id
)

select
    fid as site,
    site_id,
    name,
    district,
    capacity,
    floor_m,
    flood_depth_m,
    state,
    need,
    need_with_no_shelter,
    coalesce(lost_in, array[]::text[]) as lost_in
from shelters
where flood = :flood
order by state <> 'flooded' asc, need desc, name asc, site_id asc;
