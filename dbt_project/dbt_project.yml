name: highground
profile: highground
require-dbt-version: [">=1.11.0", "<2.0.0"]
# Highground writes the analyst's own folder here, as the package `own`.
packages-install-path: "{{ env_var('HIGHGROUND_DBT_PACKAGES') }}"

flags:
  send_anonymous_usage_stats: false
  # A test runs as soon as all that it reads is built, and not before.
  indirect_selection: buildable
  # Otherwise dbt leaves out a test that misspells the name of its model.
  warn_error_options:
    error: [NodeNotFoundOrDisabled, NoNodeForYamlKey]

# Routing and the solver run between the tagged groups: measure, gross, risk.
models:
  highground:
    +materialized: working_table
    staging:
      +materialized: ephemeral
    external:
      +materialized: external
    intermediate:
      people:
        +tags: measure
      sites:
        +tags: measure
      network:
        +tags: measure
      risk:
        +tags: gross
    marts:
      +persist_docs:
        relation: true
        columns: true
