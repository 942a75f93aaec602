models:
  - name: mart_summaries
    description: >-
      The paper's Tables 1 to 3: one row per flood, subject and measure.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: subject
        description: cells, candidate sites, existing sites, candidate pairs or existing pairs.
      - name: measure
        description: The column that is summarised.
      - name: observations
        description: How many values there are.
      - name: mean
        description: Their mean.
      - name: std_dev
        description: Their sample standard deviation.
      - name: minimum
        description: The smallest of them.
      - name: maximum
        description: The largest of them.

  - name: mart_hazard_classes
    description: One row per flood and hazard class.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: hazard_class
        description: '{{ doc("hazard_class") }}'
      - name: people
        description: Everyone who lives in the cells of this class.
      - name: demand
        description: People of those cells who need a shelter.
      - name: cells
        description: Inhabited cells of this class.

  - name: mart_site_screening
    description: >-
      The screening figures of the paper's section 6.4: one row per flood and candidate inside the
      boundary.
    columns:
      - name: flood
        description: '{{ doc("flood") }}'
      - name: site_id
        description: '{{ doc("site_id") }}'
      - name: existing_nearby
        description: Existing shelters within [shelters] neighbours_within_m, 150 m by default.
      - name: people_in_range
        description: >-
          People in the cells whose centres are within [walking] radius_m, 3 km by default.
      - name: people_flooded_in_range
        description: Those people, times the flooded share of each cell.

  - name: mart_totals
    description: One row per total that should hold still from one snapshot to the next.
    columns:
      - name: layer
        description: The study's table that it comes from.
      - name: measure
        description: What is added up.
      - name: flood
        description: The flood, if the total depends on it.
      - name: total
        description: The total.
