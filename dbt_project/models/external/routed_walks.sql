-- pgRouting times each pair on each network: sql/functions/walks.sql.
-- depends_on: {{ ref('routed_networks') }}, {{ ref('int_pairs') }}
{{ config(schema='highground_store', alias='network_walks') }}
