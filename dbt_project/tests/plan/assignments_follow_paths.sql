-- People are sent only where they can walk.
{{ config(tags='plan') }}

select flood, cell_id, kind, site_id from {{ ref('plan_assignments') }}
except
select flood, cell_id, kind, site_id from {{ ref('mart_path_risk') }}
