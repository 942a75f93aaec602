create or replace view highground.run_dangers as
select
    dangers.run_id,
    dangers.code,
    dangers.people,
    dangers.shelters,
    dangers.worst_shelter,
    dangers.flood_depth_m,
    concat_ws(
        ' ', {{ message("danger", "dangers.code") }}, {{ message("danger", "dangers.then_code") }}
    ) as message
from highground.report_dangers as dangers
cross join lateral (
    select
        dangers.names,
        to_char(dangers.n, 'FM999,999,999,990') as n,
        to_char(dangers.people, 'FM999,999,999,990') as people,
        trim_scale(dangers.limit_m::numeric) as limit_m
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
