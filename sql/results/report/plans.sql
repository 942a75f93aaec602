-- Plans with their people in the design flood, and the figures of each model that has judged them.
select
    runs.run_id,
    runs.study,
    runs.snapshot_id,
    runs.model,
    array[runs.weight_population, runs.weight_shelter, runs.weight_evacuation] as weights,
    runs.budget,
    runs.shelter_limit,
    runs.cover_share,
    jsonb_typeof(runs.settings -> 'plan' -> 'sites') = 'array' as is_given,
    runs.status,
    runs.shelters,
    runs.upgrades,
    runs.cost,
    runs.demand,
    runs.people_new,
    runs.people_existing,
    runs.people_filled,
    runs.people_unserved,
    runs.people_too_deep,
    runs.people_leave_early,
    case runs.model when 'lives' then paper.paper_pr else runs.pr end as pr,
    case runs.model when 'lives' then paper.paper_sr else runs.sr end as sr,
    case runs.model when 'lives' then paper.paper_er else runs.er end as er,
    case runs.model when 'lives' then paper.paper_covered_pct else runs.covered_pct end
        as covered_pct,
    lives.need,
    lives.people_sheltered,
    lives.people_sheltered_today,
    lives.people_sheltered - lives.people_sheltered_today as people_added,
    lives.sheltered_pct,
    lives.deaths_avoided,
    lives.deaths_avoided_low,
    lives.deaths_avoided_high,
    lives.deaths_avoided_today,
    lives.deaths_avoided_today_low,
    lives.deaths_avoided_today_high,
    array[lives.deaths_avoided, curves.slow, curves.rapid] as deaths_by_curve
from highground.runs
left join highground.run_lives as lives on runs.run_id = lives.run_id
left join lateral (
    select members.paper_pr, members.paper_sr, members.paper_er, members.paper_covered_pct
    from highground.comparison_plans as members
    where members.run_id = runs.run_id
    limit 1
) as paper on true
cross join
    lateral (
        select
            sum(floods.weight * figures.deaths_avoided_slow) as slow,
            sum(floods.weight * figures.deaths_avoided_rapid) as rapid
        from highground.flood_run_lives as figures
        inner join highground.snapshot_floods as floods on figures.flood = floods.flood
        where figures.run_id = runs.run_id and floods.snapshot_id = runs.snapshot_id
    ) as curves
where runs.run_id = any(cast(:run_ids as integer[]));
