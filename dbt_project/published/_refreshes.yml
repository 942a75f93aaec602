schemas:
  - name: highground_store
    tables:
      - name: refreshes
        made_from: [highground_store.runs]
        description: One row for each time that a study was run.
        columns:
          - name: refresh_id
            description: >-
              The refresh: one time that a study was run.
          - name: study
            description: '{{ doc("study") }}'
          - name: study_file
            description: The study file that was run.
          - name: version
            description: '{{ doc("version") }}'
          - name: started_at
            description: When it began, after any wait for the study's lock.
          - name: finished_at
            description: When it ended. Null while it runs, and if it was killed.
          - name: outcome
            description: >-
              How it ended. Null while it runs, and until a later refresh finds that it was killed.
          - name: process_id
            description: The server process that held the study's lock.
          - name: cause
            description: >-
              If it failed, the error. Otherwise what had changed since the last good refresh.
          - name: stage
            description: The last stage that it began. Null if it was stopped before the first.
          - name: fingerprint
            description: A hash of the files, settings and code of its risks.
          - name: snapshot_id
            description: >-
              The snapshot that it published or kept. Null if it failed, or if that is pruned.
          - name: run_id
            description: >-
              The plan that it published or kept. Null if it failed, or if that is pruned.
          - name: seconds
            description: Seconds spent in each stage. The view refresh_stages has them as rows.
          - name: warnings
            description: >-
              What its tests warned of, drift included. The run has the warnings about the inputs.

      - name: data_tests
        made_from: [highground_store.refreshes, plan_unserved]
        description: One row for each dbt test of each refresh.
        columns:
          - name: test_id
            description: One result of one test.
          - name: refresh_id
            description: The refresh that ran the test.
          - name: name
            description: The test's name in dbt.
          - name: is_own
            description: True for a test from the study's [dbt] path, false for Highground's.
          - name: stage
            description: '{{ doc("stage") }}'
          - name: severity
            description: error if the rows that it finds stop the refresh, or warn if they do not.
          - name: status
            description: >-
              pass, warn, fail, error (its SQL did not run), or skipped (something that it needs had
              failed).
          - name: failures
            description: How many rows it found. Null if it did not run.
          - name: tested_at
            description: When the stage that ran it ended.
          - name: description
            description: >-
              The rule that it checks: its description in YAML, or the first sentence of the comment
              at the top of its file.
          - name: message
            description: What dbt said, unless the test passed.

      - name: data_test_failures
        made_from: [highground_store.data_tests]
        description: The first rows that each test found.
        columns:
          - name: test_id
            description: One result of one test.
          - name: position
            description: The place of the row in the sample, from 1 to 100.
          - name: failing_row
            description: >-
              The row as JSON. Read a column with failing_row ->> 'NAME'. A value of more than 1,000
              characters is cut short.
