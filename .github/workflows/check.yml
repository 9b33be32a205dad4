name: check
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  code:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run
  # Apart from the tests, so that a pull request with only schedules gets its answer in minutes.
  schedules:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/shopbench
          key: instances-${{ hashFiles('instances/suite_maker/released.json') }}
      - run: make verify
