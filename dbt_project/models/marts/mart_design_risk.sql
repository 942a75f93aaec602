{{ config(tags='risk') }}

with settings as (select * from {{ ref('stg_settings') }}),

floods as (select * from {{ ref('stg_floods') }}),

designs as (
    select
        designs.kind,
        designs.design,
        designs.cost,
        designs.floor_m as own_floor_m,
        coalesce(designs.area_m2, designs.capacity * settings.m2_per_person) as area_m2,
        coalesce(designs.capacity, {{ places_in('designs.area_m2') }})::integer as capacity,
        coalesce(designs.vulnerability, settings.candidate_vulnerability) as vulnerability
    from {{ ref('stg_designs') }} as designs
    cross join settings
),

measured as (
    select
        floods.flood,
        sites.site_id,
        designs.*,
        water.flood_depth_m,
        case sites.kind
            when 'existing' then greatest(designs.own_floor_m, sites.floor_m)
            else coalesce(designs.own_floor_m, sites.floor_m)
        end as floor_m,
        standing.flood_depth_m as old_depth_m,
        sites.floor_m as old_floor_m,
        case sites.kind when 'existing' then sites.capacity else 0 end as old_places,
        {{ site_risk('water', 'designs.vulnerability', 'designs.area_m2') }} as risk,
        {{ site_risk('standing', 'designs.vulnerability', 'sites.area_m2') }} as upgraded_risk,
        max(water.flood_depth_m) over (partition by sites.kind, sites.site_id, designs.design)
            as worst_depth_m
    from floods
    cross join settings
    cross join designs
    inner join {{ ref('int_sites') }} as sites on designs.kind = sites.kind
    inner join {{ ref('int_site_floods') }} as standing
        on
            (floods.flood, sites.kind, sites.site_id)
            = (standing.flood, standing.kind, standing.site_id)
    -- An upgrade stands on the old footprint and its extension together.
    cross join lateral {{ flood_in_footprint(
        "designs.area_m2 + case sites.kind when 'existing' then sites.area_m2 else 0 end"
    ) }} as water
    where standing.left_out_reason is null
)

select
    measured.flood,
    measured.kind,
    measured.site_id,
    measured.design,
    measured.capacity,
    measured.cost,
    measured.flood_depth_m,
    case
        when candidates.kind is null then {{ normalised('measured.risk', 'own') }}
        else {{ normalised('measured.risk', 'candidates') }}
    end as risk_norm,
    case
        when measured.kind = 'existing' then {{ normalised('measured.upgraded_risk', 'own') }}
    end as upgraded_risk_norm,
    measured.floor_m,
    highground_gis.usable_places(measured.capacity, measured.flood_depth_m, measured.floor_m)
    + highground_gis.places_won_back(
        measured.old_places, measured.old_depth_m, measured.old_floor_m, measured.floor_m
    ) as usable_places
from measured
cross join settings
inner join {{ ref('int_site_scales') }} as own on measured.kind = own.kind
left join {{ ref('int_site_scales') }} as candidates on candidates.kind = 'candidate'
where highground_gis.is_deeper(measured.worst_depth_m, settings.max_site_depth_m) is not true
