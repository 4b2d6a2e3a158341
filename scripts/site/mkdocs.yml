site_name: mlnb
strict: true
use_directory_urls: false
validation: { omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn }
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight]
extra:
  generator: false
  polyfills: [iframe-worker.js]
extra_css: [site.css]
hooks: [formulas.py]
markdown_extensions:
  - md_in_html
  - tables
  - toc: { permalink: true }
  - pymdownx.arithmatex: { generic: true }
  - pymdownx.superfences
plugins:
  - search
  - offline
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_section_style: list
            docstring_options: { warnings: false }
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false
nav:
  - Start:
      - Overview: README.md
      - demo.md
      - docs/installing.md
      - docs/workbench.md
  - Course: [notebooks/README.md]
  - Your data:
      - docs/formats.md
      - docs/tables.md
      - docs/bibliographies.md
      - docs/time.md
      - docs/direction-and-sign.md
      - docs/networks.md
      - data_samples/README.md
  - Methods:
      - docs/detect.md
      - docs/k-communities.md
      - docs/message-passing.md
      - docs/mimetic.md
      - docs/flattening.md
      - docs/mux-licod.md
      - docs/multislice.md
      - docs/baselines.md
      - docs/text.md
  - Results:
      - docs/results.md
      - docs/explorer.md
      - docs/comparing.md
      - docs/measures.md
      - docs/benchmarks.md
  - Reference:
      - reference/networks.md
      - reference/methods.md
      - reference/results.md
      - reference/evaluation.md
      - reference/datasets.md
      - reference/panels.md
  - Contribute: [CONTRIBUTING.md, docs/development.md]
