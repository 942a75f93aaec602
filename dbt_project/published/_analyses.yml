schemas:
  - name: highground
    tables:
      - name: sweeps
        made_from: [highground.snapshots]
        description: One row for each sweep.
        columns:
          - name: sweep_id
            description: '{{ doc("sweep_id") }}'
          - name: study
            description: '{{ doc("study") }}'
          - name: snapshot_id
            description: '{{ doc("snapshot_id") }}'
          - name: created_at
            description: '{{ doc("created_at") }}'
          - name: impossible
            description: The requests of the sweep that no plan can meet, each with the reason.
          - name: is_curve
            description: True if only the limit varies, so that its plans are in budget_curve.

      - name: comparisons
        made_from: [highground_store.runs]
        description: One row for each comparison.
        columns:
          - name: comparison_id
            description: '{{ doc("comparison_id") }}'
          - name: study
            description: '{{ doc("study") }}'
          - name: created_at
            description: '{{ doc("created_at") }}'

      - name: why_not
        made_from: [highground_store.runs]
        description: One row for each candidate that was forced into a plan, with what that costs.
        columns:
          - name: study
            description: '{{ doc("study") }}'
          - name: created_at
            description: '{{ doc("created_at") }}'
          - name: site_id
            description: '{{ doc("site_id") }}'
          - name: why_not_id
            description: >-
              The question: one candidate, forced into one plan.
          - name: name
            description: '{{ doc("site_name") }}'
          - name: run_id
            description: The plan that was free to build here or not.
          - name: forced_run_id
            description: The best plan that builds here. Null if there is none.
          - name: objective_lost
            description: How much worse building here makes the objective.
          - name: extra_cost
            description: How much more money that plan spends.
          - name: displaces
            description: The ids of the sites that it no longer builds.
          - name: displaced_kinds
            description: >-
              For each id in displaces, candidate or existing (an upgrade). Sites of different
              kinds may share an id.
          - name: impossible
            description: The limit that building here would break, if any.
          - name: flood_depth_m
            description: >-
              The water on the site in its worst flood. Null for an answer that did not look.
          - name: floods_above_floor
            description: The floods in which the site holds nobody, as water is above its floor.

  - name: highground_store
    tables:
      - name: sweep_runs
        made_from: [highground.sweeps, highground_store.runs]
        description: One row for each plan of a sweep.
        columns:
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: sweep_id
            description: '{{ doc("sweep_id") }}'
          - name: is_unbeaten
            description: >-
              True if no plan of the sweep with the same budget or count is as good on PR, SR, ER
              and coverage, and better on one.

      - name: comparison_runs
        made_from: [highground.comparisons, highground_store.runs]
        description: One row for each plan of a comparison.
        columns:
          - name: comparison_id
            description: '{{ doc("comparison_id") }}'
          - name: run_id
            description: '{{ doc("run_id") }}'
          - name: position
            description: The place of the plan in the comparison, from 1.
          - name: label
            description: >-
              What the plan is: risk, coverage, given (numbered if there are several), or run and
              its id.
          - name: judged_run_id
            description: >-
              The run that has this plan's shelters on the risks and assumptions that the whole
              comparison is judged by. Mostly the plan's own. Null if its sites are not there.
