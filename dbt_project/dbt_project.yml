name: highground
profile: highground
require-dbt-version: [">=1.11.0", "<2.0.0"]

flags:
  send_anonymous_usage_stats: false
  # A test runs as soon as all that it reads is built, and not before.
  indirect_selection: buildable

# Routing and the solver run between the tagged groups: measure, gross, risk.
models:
  highground:
    +materialized: table
    staging:
      +materialized: ephemeral
    intermediate:
      +post-hook: "analyze {{ this }}"
      people:
        +tags: measure
      sites:
        +tags: measure
      network:
        +tags: measure
      risk:
        +tags: gross
    marts:
      +post-hook: "analyze {{ this }}"
      +persist_docs:
        relation: true
        columns: true
