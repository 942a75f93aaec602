-- What the user should hear about the marts, in the design flood.
select
    (select max(flooded_share) = 0 from mart_cell_risk) as is_dry,
    (select count(wealth) = 0 from mart_cell_risk) as lacks_wealth,
    (
        select count(*) from mart_cell_risk
        where flood = :flood and wealth_is_borrowed
    ) as borrowed_wealth,
    (select count(*) from int_found_sites) as found_sites,
    (select count(*) from int_search_squares) as searched_squares,
    (select count(*) from int_pairs) - (
        select count(*) from mart_path_risk
        where flood = :flood
    ) as dropped_pairs,
    (
        select coalesce(json_agg(reasons order by reasons.kind, reasons.left_out_reason), '[]')
        from (
            select kind, left_out_reason, count(*) as sites
            from mart_site_risk
            where flood = :flood and left_out_reason is not null
            group by kind, left_out_reason
        ) as reasons
    ) as left_out;
