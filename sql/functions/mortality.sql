-- The share of people who die at a depth in metres, if they stay at home.

-- Jonkman (2008), for water that rises slowly: the share is normal_cdf of this.
-- The limits here and below keep exp() from an underflow, which is an error.
create function highground_gis.slow_mortality_z(depth_m double precision)
returns double precision language sql immutable as $$
    select greatest((ln(depth_m) - 7.60) / 2.75, -20)
$$;

-- The standard normal distribution, as PostgreSQL 15 has no erf. This is the rational function
-- 5666 of Hart's Computer Approximations (1968). It is quick only if `z` is a column.
create function highground_gis.normal_cdf(z double precision)
returns double precision language sql immutable as $$
    select abs(
        (z > 0)::integer - exp(-0.5 * z * z)
        * (220.206867912376 + abs(z) * (221.213596169931 + abs(z) * (112.079291497871
            + abs(z) * (33.912866078383 + abs(z) * (6.37396220353165
            + abs(z) * (0.700383064443688 + abs(z) * 0.0352624965998911))))))
        / (440.413735824752 + abs(z) * (793.826512519948 + abs(z) * (637.333633378831
            + abs(z) * (296.564248779674 + abs(z) * (86.7807322029461 + abs(z) * (16.064177579207
            + abs(z) * (1.75566716318264 + abs(z) * 0.0883883476483184)))))))
    )
$$;

-- The World Bank's CCDR tools, for water that rises fast.
create function highground_gis.rapid_mortality(depth_m double precision)
returns double precision language sql immutable as $$
    select 0.985 / (1 + exp(greatest(6.32 - 1.412 * depth_m, -100)))
$$;

-- Straight lines between the rows of a table, and its end values beyond its ends.
create function highground_gis.table_mortality(
    depth_m double precision, depths_m double precision[], shares double precision[]
)
returns double precision language sql immutable as $$
    select coalesce(
        shares[width_bucket(depth_m, depths_m)]
        + (shares[width_bucket(depth_m, depths_m) + 1] - shares[width_bucket(depth_m, depths_m)])
        * (depth_m - depths_m[width_bucket(depth_m, depths_m)])
        / (
            depths_m[width_bucket(depth_m, depths_m) + 1]
            - depths_m[width_bucket(depth_m, depths_m)]
        ),
        shares[greatest(width_bucket(depth_m, depths_m), 1)]
    )
$$;
