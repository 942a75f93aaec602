models:
  - name: int_gross_risk
    description: One row per flood and cell, with its risk before existing shelters are counted.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: cell_id
        description: The grid cell.
      - name: demand
        description: People who need a shelter.
      - name: gross_risk
        description: Depth x vulnerability x flooded area.
      - name: gross_risk_norm
        description: Gross risk, scaled from 0 to 1.

  - name: int_cell_access
    description: One row per flood and cell, with whether it can reach a site.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: cell_id
        description: The grid cell.
      - name: has_safe_route
        description: >-
          Whether any site in range can be reached safely. Null unless routes are safe.
      - name: no_route_reason
        description: Why the cell reaches no site, or null if it does.

  - name: int_site_scales
    description: One row per kind of site, with the scale that normalises its risk.
    columns:
      - name: kind
        description: candidate or existing.
      - name: low
        description: The risk that becomes 0.
      - name: high
        description: The risk that becomes 1.
