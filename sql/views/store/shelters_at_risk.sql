create or replace view highground_store.shelters_at_risk as
select
    opened.run_id,
    risks.code,
    opened.name,
    opened.site_id,
    max(opened.flood_depth_m) as flood_depth_m,
    max(risks.people) as people,
    string_agg(opened.flood, ', ' order by opened.flood) as floods
from highground.flood_run_sites as opened
inner join highground_store.runs on opened.run_id = runs.run_id
inner join highground.snapshot_sites as sites using (snapshot_id, flood, kind, site_id)
left join highground.snapshot_designs as designs using (snapshot_id, flood, kind, site_id, design)
cross join
    lateral (
        select
            opened.people - case opened.kind
                when 'existing' then sites.usable_places + coalesce(designs.usable_places, 0)
                else coalesce(designs.usable_places, sites.usable_places)
            end as too_many,
            opened.capacity = 0 and opened.flood_depth_m > opened.floor_m as is_lost
    ) as water
cross join
    lateral (
        values
        ('flooded_shelters', water.too_many, water.too_many >= 0.5),
        ('lost_shelters', 0, opened.built and water.is_lost),
        -- Less than this rounds to 0.00 m, and is a model's wet ground.
        (
            'wet_shelters',
            opened.people,
            opened.flood_depth_m >= 0.005 and water.is_lost is not true
        ),
        ('unmapped_shelters', opened.people, not opened.is_on_map),
        ('found', opened.people, opened.built and opened.is_found)
    ) as risks (code, people, holds)
where risks.holds
group by opened.run_id, risks.code, opened.kind, opened.site_id, opened.name;

comment on view highground_store.shelters_at_risk is
'One row for each run, shelter and danger that it is in, with the figures of its worst flood.';
comment on column highground_store.shelters_at_risk.code is 'The short name of the danger.';
comment on column highground_store.shelters_at_risk.flood_depth_m is
'The depth of water at the shelter.';
comment on column highground_store.shelters_at_risk.people is 'The people whom it concerns.';
comment on column highground_store.shelters_at_risk.floods is 'The floods in which it arises.';
