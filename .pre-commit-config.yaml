# The hooks run the tools of the active environment, so they agree with .ci/lint.
repos:
  - repo: local
    hooks:
      - {id: ruff, name: ruff, entry: ruff check --fix, language: system, types_or: [python, pyi]}
      - {id: ruff-format, name: ruff format, entry: ruff format, language: system, types_or: [python, pyi]}
      - {id: cython-lint, name: cython-lint, entry: cython-lint, language: system, types: [cython]}
      - {id: clang-format, name: clang-format, entry: clang-format -i, language: system, types: [c]}
