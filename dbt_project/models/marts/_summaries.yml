models:
  - name: mart_summaries
    description: >-
      The paper's Tables 1 to 3: one row per flood, subject and measure.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: subject
        description: cells, or the sites or pairs of one kind.
      - name: measure
        description: The column that is summarised.
      - name: observations
        description: How many values there are.
      - name: mean
        description: Their mean.
      - name: std_dev
        description: Their sample standard deviation.
      - name: minimum
        description: The least.
      - name: maximum
        description: The greatest.

  - name: mart_hazard_classes
    description: One row per flood and hazard class.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: hazard_class
        description: safe, low, medium or high.
      - name: people
        description: Everyone who lives there.
      - name: demand
        description: People who need a shelter.
      - name: cells
        description: Inhabited cells of this class.

  - name: mart_site_screening
    description: >-
      The screening figures of the paper's section 6.4: one row per flood and candidate inside the
      boundary.
    columns:
      - name: flood
        description: The name of the flood map.
      - name: site_id
        description: The site's id in its file.
      - name: existing_nearby
        description: Existing shelters within neighbours_within_m.
      - name: people_in_range
        description: People in the cells whose centres are within the radius.
      - name: people_flooded_in_range
        description: Those people, times the flooded share of each cell.
