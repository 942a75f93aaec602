create or replace view highground.report_dangers as
select
    runs.run_id,
    dangers.code,
    dangers.people,
    dangers.shelters,
    dangers.worst_shelter,
    dangers.flood_depth_m,
    dangers.names,
    coalesce(dangers.shelters, dangers.people) as n,
    case dangers.code
        when 'left_out' then runs.settings -> 'risk' ->> 'deep_water_m'
        when 'deep' then runs.settings -> 'walking' ->> 'max_depth_m'
    end::double precision as limit_m,
    case
        when dangers.code in ('off_map', 'flooded_shelters', 'lost_shelters', 'found')
            then dangers.code || '_then'
        when dangers.code = 'deep'
            then format('deep_on_%s_routes', runs.settings -> 'walking' ->> 'routes')
    end as then_code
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
    ) as dangers;

comment on view highground.report_dangers is
'For wording a plan in any language: one row for each run and danger, with its values.';
comment on column highground.report_dangers.code is 'Which danger it is, as in run_dangers.';
comment on column highground.report_dangers.people is 'The people whom it concerns.';
comment on column highground.report_dangers.shelters is 'How many shelters it concerns.';
comment on column highground.report_dangers.worst_shelter is 'The one in the deepest water.';
comment on column highground.report_dangers.flood_depth_m is 'The depth at that shelter.';
comment on column highground.report_dangers.names is 'The names of the shelters.';
comment on column highground.report_dangers.n is 'The number that chooses the plural.';
comment on column highground.report_dangers.limit_m is 'The depth that counts as deep.';
comment on column highground.report_dangers.then_code is 'The code of the next sentence.';
