site_name: Hullwise
site_description: How much speed and fuel a ship loses to hull fouling, how sure that is, and when cleaning pays.
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            show_source: false
            show_root_heading: true
            show_root_full_path: false
            heading_level: 3
            separate_signature: false
nav:
  - index.md
  - Start:
      - start/noon-reports.md
      - start/sensor-log.md
      - start/mmsi.md
      - start/no-data.md
  - Using it:
      - reports.md
      - input-files.md
      - noon-reports.md
      - downloads.md
      - scenarios.md
      - dagster-ui.md
      - cluster.md
  - Reference:
      - api.md
      - settings.md
      - tables.md
      - glossary.md
  - Methods:
      - methods/condition.md
      - methods/decision.md
      - methods/speed-loss.md
      - methods/fuel.md
      - methods/carbon.md
      - methods/speed.md
      - methods/ais.md
      - methods/weather.md
      - methods/lifetime.md
      - methods/simulator.md
      - appendix.md
  - Checks:
      - validation.md
      - benchmarks.md
  - The project:
      - architecture.md
      - contributing.md
      - changelog.md
      - credits.md
