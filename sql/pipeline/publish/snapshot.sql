insert into highground.snapshots (
    study, version, fingerprint, srid, is_generated, design_flood, settings, input_hashes, warnings,
    has_osm_data, has_exposure, notices
)
select
    :study as study,
    :version as version,
    built.fingerprint,
    settings.srid,
    :is_generated as is_generated,
    :design_flood as design_flood,
    cast(:settings as jsonb) as settings,
    cast(:input_hashes as jsonb) as input_hashes,
    built.warnings,
    settings.has_osm_data,
    true as has_exposure,
    built.notices
from built
cross join settings
returning snapshot_id;
