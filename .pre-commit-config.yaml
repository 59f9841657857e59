# These use the active environment, which CONTRIBUTING.md sets up, so that the tools are CI's.
default_install_hook_types: [pre-commit, pre-push]
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, clang-format, mypy and import-linter
        entry: bash scripts/lint.sh
        language: system
        pass_filenames: false
        always_run: true
        stages: [pre-commit]
      - id: manual
        name: the manual and its gallery
        entry: sphinx-build -q -W docs build/manual
        language: system
        pass_filenames: false
        always_run: true
        stages: [pre-push]
      - id: tests
        name: the tests
        entry: python -m pytest -q -n auto --dist worksteal
        language: system
        pass_filenames: false
        always_run: true
        stages: [pre-push]
      - id: ci
        name: all of CI, with the packages and the sanitizers
        entry: bash .ci/run
        language: system
        pass_filenames: false
        always_run: true
        stages: [manual]
