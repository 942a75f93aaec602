-- The paper's time for an arc or link: its length over the mean speed of its two ends.
-- Null, meaning closed, where both speeds are 0. Appendix D would make that walk free.
create function highground_gis.link_hours(
    length_m double precision, from_kmh double precision, to_kmh double precision
)
returns double precision language sql immutable as $$
    select length_m / 1000 / nullif((from_kmh + to_kmh) / 2, 0)
$$;
