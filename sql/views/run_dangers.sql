create or replace view highground.run_dangers as
select
    runs.run_id,
    dangers.code,
    dangers.people,
    dangers.shelters,
    dangers.worst_shelter,
    dangers.flood_depth_m,
    case dangers.code
        when 'left_out'
            then format(
                'About %s of the people left without a shelter live%s in water deeper than %s m.',
                words.people,
                case words.people when '1' then 's' end,
                trim_scale((runs.settings -> 'risk' ->> 'deep_water_m')::numeric)
            )
        when 'off_map'
            then format(
                'The flood depth is unknown where %s people live. The plan does not count them.',
                words.people
            )
        when 'flooded_shelters'
            then format(
                '%s in water above floor level: %s. Only method = "paper" sends people there.',
                words.shelters_stand, dangers.names
            )
        when 'lost_shelters'
            then format(
                'Water rises above the floor of %s that this plan pays for: %s. Nobody is sent '
                'there in such a flood.', words.shelters, dangers.names
            )
        when 'wet_shelters' then format('%s in water: %s.', words.shelters_stand, dangers.names)
        when 'unmapped_shelters'
            then format(
                '%s where the flood depth is unknown: %s.', words.shelters_stand, dangers.names
            )
        when 'found'
            then format(
                '%s on places to look, which were found on the maps. Their ownership and ground '
                'are unknown. Visit each before you decide.', words.shelters_stand
            )
        when 'deep'
            then format(
                '%s of the people sheltered would cross water deeper than %s m. %s',
                words.people,
                trim_scale((runs.settings -> 'walking' ->> 'max_depth_m')::numeric),
                case runs.settings -> 'walking' ->> 'routes'
                    when 'paper' then 'With [walking] routes = "safe", nobody does.'
                    else 'Their routes were chosen for the water at the time when people walk.'
                end
            )
        when 'early'
            then format(
                '%s of the people sheltered must leave before the water comes, as their homes or '
                'their routes are then too deep to wade.', words.people
            )
    end as message
from highground_store.runs
inner join highground_store.design_floods as design on runs.run_id = design.run_id
inner join highground_store.run_floods as floods
    on design.run_id = floods.run_id and design.flood = floods.flood
cross join
    lateral (
        select
            code,
            sum(people) as people,
            count(*)::integer as shelters,
            (array_agg(name order by flood_depth_m desc, name asc))[1] as worst_shelter,
            max(flood_depth_m) as flood_depth_m,
            array_to_string(
                (array_agg(
                    name || case code
                        when 'lost_shelters' then ' (in ' || floods || ')'
                        when 'unmapped_shelters' then ''
                        else to_char(flood_depth_m, '" ("FM9990.00" m)"')
                    end
                    order by flood_depth_m desc, name asc, site_id asc
                ))[:3], ', '
            ) || case when count(*) > 3 then ' and ' || count(*) - 3 || ' more' else '' end as names
        from highground_store.shelters_at_risk
        where shelters_at_risk.run_id = runs.run_id
        group by code
        union all
        select code, people, null, null, null, null  -- noqa: AL03
        from (
            values
            ('left_out', 1, (
                select sum(cells.people_unserved_in_deep_water)
                from highground.flood_run_cells as cells
                where cells.run_id = runs.run_id and cells.flood = design.flood
            )),
            ('off_map', 0.5, (
                select sum(cells.people_off_map) from highground.snapshot_cells as cells
                where cells.snapshot_id = runs.snapshot_id and cells.flood = design.flood
            )),
            ('deep', 0.5, floods.people_too_deep),
            ('early', 0.5, floods.people_leave_early)
        ) as counts (code, fewest, people)
        where people >= fewest
    ) as dangers
cross join lateral (
    select
        counted.people,
        counted.shelters,
        format(
            '%s of this plan, for %s people, stand%s',
            counted.shelters, counted.people, case dangers.shelters when 1 then 's' end
        ) as shelters_stand
    from (
        select
            to_char(dangers.people, 'FM999,999,999,990') as people,
            dangers.shelters || ' shelter' || case dangers.shelters when 1 then '' else 's' end
                as shelters
    ) as counted
) as words;

comment on view highground.run_dangers is
'One row for each run and danger: what the plan leaves unsafe. People at home and on the way are '
'those of the design flood. A shelter counts in its worst flood.';
comment on column highground.run_dangers.code is
'left_out (in deep water, with no shelter), off_map, flooded_shelters (in use, with water above '
'the floor), lost_shelters (built, but flooded), wet_shelters, unmapped_shelters, found, deep (on '
'the walk) or early.';
comment on column highground.run_dangers.people is 'The people whom it concerns.';
comment on column highground.run_dangers.shelters is
'How many shelters it concerns. Null if it is not about shelters.';
comment on column highground.run_dangers.worst_shelter is
'The name of the one in the deepest water.';
comment on column highground.run_dangers.flood_depth_m is 'The depth at that shelter.';
comment on column highground.run_dangers.message is 'The danger in words.';
