# Read by `dagster dev` in this checkout. `hullwise ui` uses the home's own dagster/dagster.yaml.
storage:
  custom:
    module: resources.instance
    class: HomeStorage
telemetry:
  enabled: false
nux:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: 4
run_retries:
  enabled: true
  max_retries: 2
  retry_on_asset_or_op_failure: false
