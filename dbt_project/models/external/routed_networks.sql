-- The route stage stores each walking network: sql/pipeline/route/store_network.sql.
-- depends_on: {{ ref('int_nodes') }}, {{ ref('int_edges') }}
{{ config(alias='networks') }}
