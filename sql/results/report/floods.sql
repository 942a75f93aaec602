-- How a plan fares in each flood, and what that flood does to the region. The design flood first.
select
    figures.flood,
    maps.weight,
    maps.return_period_years,
    figures.regret,
    figures.regret / nullif(figures.regret + figures.objective, 0) as shortfall,
    figures.demand,
    figures.pr,
    figures.sr,
    figures.er,
    figures.people_new,
    figures.people_existing,
    figures.people_filled,
    figures.people_unserved,
    figures.people_too_deep,
    figures.people_leave_early,
    figures.covered_pct,
    lives.people_sheltered_today,
    lives.deaths_avoided_low,
    lives.deaths_avoided_high,
    region.cells,
    region.people,
    region.cells_flooded,
    region.people_off_map,
    case when :need = 'need' then region.cells_in_need_cut_off else region.cells_cut_off end
        as cells_cut_off,
    case when :need = 'need' then region.need_cut_off else region.demand_cut_off end
        as demand_cut_off,
    region.has_wealth,
    region.wealth_is_vulnerability
from highground.run_floods as figures
inner join highground.snapshot_floods as maps
    on maps.snapshot_id = :snapshot_id and figures.flood = maps.flood
left join highground.flood_run_lives as lives
    on figures.run_id = lives.run_id and figures.flood = lives.flood
inner join highground.snapshots on maps.snapshot_id = snapshots.snapshot_id
cross join
    lateral (
        select
            count(*) as cells,
            sum(cells.people) as people,
            count(*) filter (where cells.flooded_share > 0) as cells_flooded,
            sum(cells.people_off_map) as people_off_map,
            count(*) filter (where not cells.has_safe_route) as cells_cut_off,
            count(*) filter (where not cells.has_safe_route and cells.need > 0)
                as cells_in_need_cut_off,
            coalesce(sum(cells.demand) filter (where not cells.has_safe_route), 0)
                as demand_cut_off,
            coalesce(sum(cells.need) filter (where not cells.has_safe_route), 0) as need_cut_off,
            count(cells.wealth) > 0 as has_wealth,
            bool_and(cells.wealth = cells.vulnerability) as wealth_is_vulnerability
        from highground.snapshot_cells as cells
        where cells.snapshot_id = maps.snapshot_id and cells.flood = maps.flood
    ) as region
where figures.run_id = :run_id
order by maps.flood <> snapshots.design_flood, maps.weight, maps.flood;
