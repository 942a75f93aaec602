create or replace view highground.stress_floods as
select
    replays.stress_id,
    replays.flood,
    replays.need,
    planned.people_sheltered,
    replays.people_out_of_reach,
    replays.people_over_places,
    replays.first_come_people,
    replays.people_turned_away,
    planned.deaths_avoided_today + planned.deaths_avoided as planned_deaths_avoided,
    planned.deaths_avoided_today_slow + planned.deaths_avoided_slow as planned_deaths_avoided_slow,
    planned.deaths_avoided_today_rapid + planned.deaths_avoided_rapid
        as planned_deaths_avoided_rapid,
    replays.first_come_deaths_avoided,
    replays.first_come_deaths_avoided_slow,
    replays.first_come_deaths_avoided_rapid
from highground_store.stress_floods as replays
inner join highground_store.stresses on replays.stress_id = stresses.stress_id
inner join highground_store.lives_figures as planned
    on stresses.run_id = planned.run_id and replays.flood = planned.flood;

comment on view highground.stress_floods is
'If people choose a shelter for themselves: one row for each stress test and flood.';
comment on column highground.stress_floods.planned_deaths_avoided is
'Deaths that new and existing shelters together avoid if people go where the lives model sends '
'them, by [lives] mortality.';
comment on column highground.stress_floods.planned_deaths_avoided_slow is
'The same, by the mortality curve for water that rises slowly.';
comment on column highground.stress_floods.planned_deaths_avoided_rapid is
'The same, by the mortality curve for water that rises rapidly.';
