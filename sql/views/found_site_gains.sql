create or replace view highground.found_site_gains as
select
    listed.run_id,
    own.found_sites_built,
    listed.listed_need_out_of_reach,
    listed.need_out_of_reach,
    listed.listed_cost,
    own.cost - listed.listed_cost as extra_cost,
    listed.listed_people_added,
    own.people - listed.listed_people_added as extra_people,
    listed.listed_deaths_avoided,
    extra.deaths as extra_deaths_avoided,
    least(extra.deaths, extra.slow, extra.rapid) as extra_deaths_avoided_low,
    greatest(extra.deaths, extra.slow, extra.rapid) as extra_deaths_avoided_high
from highground_store.listed_plans as listed
cross join
    lateral (
        select
            (count(*) filter (where sites.is_found))::integer as found_sites_built,
            coalesce(sum(sites.cost), 0) as cost,
            coalesce(sum(steps.people_added), 0) as people,
            coalesce(sum(steps.deaths_avoided), 0) as deaths,
            coalesce(sum(steps.deaths_avoided_slow), 0) as slow,
            coalesce(sum(steps.deaths_avoided_rapid), 0) as rapid
        from highground_store.build_steps as steps
        inner join highground.run_sites as sites
            on (steps.run_id, steps.kind, steps.site_id) = (sites.run_id, sites.kind, sites.site_id)
        where steps.run_id = listed.run_id
    ) as own
cross join lateral (
    -- Rounded, since two plans that gain the same were summed in different orders.
    select
        round((own.deaths - listed.listed_deaths_avoided)::numeric, 12)::float8 as deaths,
        round((own.slow - listed.listed_deaths_avoided_slow)::numeric, 12)::float8 as slow,
        round((own.rapid - listed.listed_deaths_avoided_rapid)::numeric, 12)::float8 as rapid
) as extra;

comment on view highground.found_site_gains is
'What the places to look add to a list of candidates: one row for each plan of `run` or `solve` '
'that could choose from both. It is set beside the best plan of the listed sites alone, and the '
'lives model judges both.';
comment on column highground.found_site_gains.found_sites_built is
'How many of the plan''s shelters are on places to look.';
comment on column highground.found_site_gains.extra_cost is
'How much more the plan costs than that of the listed sites.';
comment on column highground.found_site_gains.extra_people is
'How many more people in need it shelters, in the design flood.';
comment on column highground.found_site_gains.extra_deaths_avoided is
'How many more deaths it avoids. It can be below 0 for a plan of the paper''s models.';
comment on column highground.found_site_gains.extra_deaths_avoided_low is '{{ doc("low_end") }}';
comment on column highground.found_site_gains.extra_deaths_avoided_high is '{{ doc("high_end") }}';
