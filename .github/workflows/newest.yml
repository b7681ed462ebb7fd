# The lazy queries lean on these libraries' planners, which can change while this package does not.
name: Newest libraries
on:
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:
permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: pip install ".[test]"
      - run: pip install --upgrade polars "dask[dataframe]" distributed pyarrow shapely
      - run: python -m pytest --numprocesses 2
