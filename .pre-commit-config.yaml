# The same checks as CI, with the project's own pinned tools.
default_install_hook_types: [pre-commit, pre-push]
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, ESLint, Prettier, mypy and import-linter
        entry: make lint
        language: system
        pass_filenames: false
        stages: [pre-commit]
      - id: test
        name: all tests and tutorials
        entry: .ci/run
        language: system
        pass_filenames: false
        stages: [pre-push]
