-- The least that could be spent on anything. Null if nothing can be built.
select
    coalesce(
        (
            select min(cost) from highground.snapshot_designs
            where snapshot_id = :snapshot_id and kind = 'candidate'
        ),
        (
            select min(cost) from highground.snapshot_sites
            where snapshot_id = :snapshot_id and kind = 'candidate' and left_out_reason is null
        )
    ) as cost;
