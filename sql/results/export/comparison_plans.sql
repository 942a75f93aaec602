-- Plans on the same risks that were compared
select
    comparison_id, label, run_id, shelters, cost, pr, sr, er, people_new, people_existing,
    covered_pct, people_too_deep, model, paper_pr, paper_sr, paper_er, paper_covered_pct, need,
    people_sheltered, sheltered_pct, deaths_avoided_low, deaths_avoided_high, gain_pct
from highground.comparison_plans
where
    comparison_id in (
        select members.comparison_id
        from highground.comparison_plans as members
        inner join highground.runs on members.run_id = runs.run_id
        where runs.snapshot_id = :snapshot_id
    )
order by comparison_id, position;
