# The stored tables, for the database's comments and for the lineage. `made_from` names dbt's models
# and other stored tables. A copy of a mart needs none, and takes its other columns from that mart.
schemas:
  - name: highground
    tables:
      - name: studies
        made_from: [highground.snapshots, highground_store.runs]
        description: >-
          One row for each study, with its latest plan: the last that was run or adopted.
        columns:
          - name: study
            description: '{{ doc("study") }}'
          - name: snapshot_id
            description: Its latest snapshot of risks.
          - name: run_id
            description: The study's latest plan.
          - name: adopted_run_id
            description: The run whose shelters each refresh keeps, or null if none is adopted.
          - name: study_file
            description: Where the study file was when it last ran.
          - name: settings
            description: >-
              The study file as it was understood when it last ran, with defaults filled in.
          - name: updated_at
            description: When its latest plan last changed.

      - name: snapshots
        made_from: [stg_settings]
        description: >-
          One row for each time the risks of a study were computed. Never changed afterwards.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'
          - name: study
            description: '{{ doc("study") }}'
          - name: created_at
            description: '{{ doc("created_at") }}'
          - name: version
            description: '{{ doc("version") }}'
          - name: fingerprint
            description: A hash of the inputs, settings and release that it was made from.
          - name: srid
            description: The EPSG code of the metric CRS that x and y are in.
          - name: is_generated
            description: True if the data is generated, and describes no real place.
          - name: design_flood
            description: The rarest flood. Relations without a flood column describe this one.
          - name: settings
            description: The study file that the risks were computed from, with defaults filled in.
          - name: input_hashes
            description: For each layer, the SHA-256 of each of its files.
          - name: warnings
            description: What the checks found in the inputs that was not an error.
          - name: has_osm_data
            description: '{{ doc("has_osm_data") }}'
          - name: has_exposure
            description: >-
              Whether it has the people at each depth, which the lives model needs.
          - name: notices
            description: '{{ doc("stored_notices") }}'

      - name: snapshot_floods
        made_from: [stg_floods]
        description: One row for each flood map of a snapshot.
        columns:
          - name: fid
            description: '{{ doc("fid") }}'
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: weight
            description: The share of this flood in the expected objective, from 0 to 1.
          - name: return_period_years
            description: The return period, if the study gives one.
          - name: geom
            description: The extent of the map. Outside it the depth is unknown.

      - name: snapshot_districts
        made_from: [stg_districts]
        description: >-
          The boundary of a snapshot, one row for each district. No rows without a boundary.
        columns:
          - name: fid
            description: '{{ doc("fid") }}'
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'
          - name: district
            description: The name of the district, or null if none is named.
          - name: geom
            description: The outline of the district.

      - name: snapshot_cells
        description: One row for each snapshot, flood and inhabited cell.
        columns:
          - name: fid
            description: '{{ doc("fid") }}'
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_cell_districts
        description: >-
          One row for each snapshot, cell and district in which some of the cell's people live.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_sites
        description: >-
          One row for each snapshot, flood and site in the files, whether or not it is in the
          models.
        columns:
          - name: fid
            description: '{{ doc("fid") }}'
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_designs
        description: One row for each snapshot, flood, site and design that could be built there.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_paths
        description: One row for each snapshot, flood, cell and site in range that can be walked to.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_summaries
        description: >-
          Tables 1 to 3 of the paper: one row for each snapshot, flood, subject and measure.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_hazard_classes
        description: One row for each snapshot, flood and hazard class.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_screening
        description: >-
          The screening figures of the paper's section 6.4: one row for each snapshot, flood and
          candidate.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_district_exposure
        description: >-
          One row for each snapshot, flood, cell and district with people in water.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_cell_depths
        description: >-
          One row for each snapshot, flood, cell and step of depth at which people live.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

      - name: snapshot_nearest_shelters
        description: >-
          One row for each snapshot, flood and cell with need that has an existing shelter in range.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'

  - name: highground_store
    tables:
      - name: snapshot_networks
        made_from: [routed_networks]
        description: One row for each snapshot, flood and time of leaving, with its walking network.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'
          - name: flood
            description: '{{ doc("flood") }}'
          - name: leave_early
            description: '{{ doc("leave_early") }}'
          - name: network_id
            description: '{{ doc("network_id") }}'
          - name: map_id
            description: The stored map of the flood at its peak.

      - name: snapshot_roads
        made_from: [stg_arcs]
        description: One row for each snapshot and group of roads, for drawing.
        columns:
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'
          - name: bridge
            description: True if these are bridges.
          - name: geom
            description: The lines, in the CRS of the study.
