name: CI
on: [push, pull_request]
permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: bash .ci/run

  elsewhere:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        include:
          - check: spark
            packages: default-jre-headless
          - check: learning
          - check: windows
            packages: clang lld llvm gcc-mingw-w64-x86-64-win32 wine wine64
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - if: matrix.packages
        env:
          PACKAGES: ${{ matrix.packages }}
        run: sudo apt-get update && xargs sudo apt-get install --yes --no-install-recommends <<<"$PACKAGES"
      - env:
          CHECK: ${{ matrix.check }}
        run: bash ".ci/$CHECK"
