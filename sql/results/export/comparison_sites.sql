-- The sites that the compared plans do and do not share
select comparison_id, site_id, name, kind, is_shared, chosen_by
from highground.comparison_sites
where
    comparison_id in (
        select members.comparison_id
        from highground.comparison_plans as members
        inner join highground.runs on members.run_id = runs.run_id
        where runs.snapshot_id = :snapshot_id
    )
order by comparison_id asc, is_shared desc, kind asc, site_id asc;
