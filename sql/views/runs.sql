create or replace view highground.runs as
select
    runs.run_id,
    snapshots.study,
    runs.snapshot_id,
    runs.created_at,
    runs.made_by,
    runs.version,
    runs.settings -> 'plan' ->> 'model' as model,
    (used.weights ->> 0)::double precision as weight_population,
    (used.weights ->> 1)::double precision as weight_shelter,
    (used.weights ->> 2)::double precision as weight_evacuation,
    coalesce(
        (runs.settings -> 'plan' ->> 'budget')::double precision,
        (
            select sum(phase::numeric)::double precision
            from jsonb_path_query(runs.settings, '$.plan.phases[*] ? (@ >= 0)') as phase
        )
    ) as budget,
    case
        when (runs.settings -> 'plan' ->> 'shelters')::numeric > 2147483647 then 2147483647
        else (runs.settings -> 'plan' ->> 'shelters')::integer
    end as shelter_limit,
    runs.status,
    runs.gap,
    runs.objective,
    works.shelters,
    works.upgrades,
    works.cost,
    works.spare_places,
    floods.pr,
    floods.sr,
    floods.er,
    floods.demand,
    floods.people_new,
    floods.people_existing,
    floods.people_filled,
    floods.people_unserved,
    floods.covered_pct,
    floods.people_too_deep,
    floods.people_leave_early,
    runs.notes,
    runs.warnings || snapshots.warnings as warnings,
    snapshots.is_generated,
    runs.settings,
    snapshots.input_hashes,
    runs.seconds,
    runs.settings ->> 'currency' as currency,
    runs.nothing_built_reason,
    runs.cheapest_cost,
    runs.is_outdated,
    (runs.settings -> 'plan' ->> 'cover_share')::double precision as cover_share,
    lives.deaths_avoided,
    lives.deaths_avoided_today,
    runs.settings ->> 'method' as method,
    floods.covered_early_pct,
    runs.key_notes,
    runs.name,
    runs.kept_from_run_id
from highground_store.runs
inner join highground.snapshots on runs.snapshot_id = snapshots.snapshot_id
inner join highground.run_floods as floods
    on runs.run_id = floods.run_id and snapshots.design_flood = floods.flood
left join lateral (
    select
        (count(*) filter (where sites.kind = 'candidate'))::integer as shelters,
        (count(*) filter (where sites.kind = 'existing'))::integer as upgrades,
        coalesce(sum(sites.cost), 0) as cost,
        coalesce(sum(greatest(sites.capacity - sites.people, 0)), 0) as spare_places
    from highground_store.run_sites as sites
    where sites.run_id = runs.run_id and sites.flood = snapshots.design_flood and sites.built
) as works on true
left join lateral (
    select runs.settings -> 'plan' -> 'weights' as weights
) as used on runs.settings -> 'plan' ->> 'model' <> 'lives'
left join highground.run_lives as lives on runs.run_id = lives.run_id;

comment on view highground.runs is
'One row for each plan, with its indicators in the design flood.';
comment on column highground.runs.model is 'risk (Model 1), coverage (Model 2) or lives.';
comment on column highground.runs.method is
'The defaults that the study follows: highground, or paper for the paper to the letter.';
comment on column highground.runs.weight_population is
'The weight of population risk. Null for the lives model, which has no weights.';
comment on column highground.runs.weight_shelter is
'The weight of shelter risk. Null for the lives model, which has no weights.';
comment on column highground.runs.weight_evacuation is
'The weight of evacuation risk. Null for the lives model, which has no weights.';
comment on column highground.runs.budget is
'The budget, or the sum of the phases, if money limited the plan.';
comment on column highground.runs.shelter_limit is
'The number of shelters asked for, if that limited the plan. At most 2,147,483,647.';
comment on column highground.runs.shelters is 'New shelters built.';
comment on column highground.runs.upgrades is 'Existing shelters upgraded.';
comment on column highground.runs.cost is 'The cost of all that is built.';
comment on column highground.runs.spare_places is 'Empty places in the new and upgraded shelters.';
comment on column highground.runs.currency is
'The currency of the costs and the budget, if the study names one.';
comment on column highground.runs.warnings is
'What the checks found in the inputs and settings, short of an error.';
comment on column highground.runs.cover_share is
'The share of the need to shelter at the least cost, if that was asked.';
