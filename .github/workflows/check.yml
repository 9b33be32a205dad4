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
      fail-fast: false
      matrix:
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/set-up
        with:
          python: ${{ matrix.python }}
      - run: .ci/run
  # Apart from the tests, so that a pull request with only schedules gets its answer in minutes.
  schedules:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: ./.github/actions/set-up
      - run: make verify
