-- SCIP finds who the existing shelters serve: highground/pipeline/stages/cover.py.
-- depends_on: {{ ref('int_gross_risk') }}
-- depends_on: {{ ref('mart_site_risk') }}, {{ ref('mart_path_risk') }}
{{ config(alias='cover') }}
