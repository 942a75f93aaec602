create or replace view highground.comparison_plans as
select
    members.comparison_id,
    members.position,
    members.label,
    runs.study,
    runs.run_id,
    runs.shelters,
    runs.cost,
    runs.pr,
    runs.sr,
    runs.er,
    runs.people_new,
    runs.people_existing,
    runs.covered_pct,
    runs.people_too_deep,
    runs.model,
    case judged.model when 'lives' then paper.pr else judged.pr end as paper_pr,
    case judged.model when 'lives' then paper.sr else judged.sr end as paper_sr,
    case judged.model when 'lives' then paper.er else judged.er end as paper_er,
    case judged.model when 'lives' then paper.covered_pct else judged.covered_pct end
        as paper_covered_pct,
    lives.need,
    lives.people_sheltered,
    lives.sheltered_pct,
    lives.deaths_avoided,
    lives.deaths_avoided_low,
    lives.deaths_avoided_high,
    lives.deaths_avoided_today,
    case
        when members.judged_run_id is not null then 100 * lives.deaths_avoided / nullif(greatest(
            max(lives.deaths_avoided) filter (where members.judged_run_id is not null)
                over (partition by members.comparison_id), 0
        ), 0)
    end as gain_pct,
    members.judged_run_id
from highground_store.comparison_runs as members
inner join highground.runs on members.run_id = runs.run_id
inner join highground.runs as judged
    on coalesce(members.judged_run_id, members.run_id) = judged.run_id
inner join highground_store.design_floods as design on judged.run_id = design.run_id
left join highground_store.paper_figures as paper
    on design.run_id = paper.run_id and design.flood = paper.flood
left join highground.run_lives as lives on judged.run_id = lives.run_id;

comment on view highground.comparison_plans is
'One row for each plan of a comparison, as in Tables 5 and 7 of the paper. The columns up to model '
'are the plan''s own. The rest judge its shelters by the paper''s model and by the lives model, '
'all on the same floods.';
comment on column highground.comparison_plans.paper_pr is
'PR, when the paper''s model sends people to this plan''s shelters.';
comment on column highground.comparison_plans.paper_sr is
'SR, when the paper''s model sends people to this plan''s shelters.';
comment on column highground.comparison_plans.paper_er is
'ER, when the paper''s model sends people to this plan''s shelters.';
comment on column highground.comparison_plans.paper_covered_pct is
'covered_pct, when the paper''s model sends people to this plan''s shelters.';
comment on column highground.comparison_plans.gain_pct is
'deaths_avoided, as a percentage of the most that any plan of the comparison avoids.';
