-- The least that a shelter or an upgrade costs. Null if nothing can be built.
with designs as (
    select
        kind,
        cost
    from highground.snapshot_designs
    where snapshot_id = :snapshot_id
),

works as (
    select cost from designs
    union all
    select cost from highground.snapshot_sites
    where
        snapshot_id = :snapshot_id and kind = 'candidate' and left_out_reason is null
        and not exists (
            select 1 from designs
            where designs.kind = 'candidate'
        )
)

select min(cost) as cost from works;
