-- Each stretch of road starts and ends at a node.
{{ config(tags='measure') }}

select unnest(array[source, target]) as node_id from {{ source('study', 'arcs') }}
except
select node_id from {{ source('study', 'nodes') }}
