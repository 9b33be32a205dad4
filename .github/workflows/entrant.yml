# Builds the environment of each entrant whose file a pull request adds or changes, runs it, and
# compares its score with its claim. The row stays provisional: this is not the league's machine.
name: entrant
on:
  pull_request:
    paths: ["plugins/shopbench_entrants/*.toml"]
  workflow_dispatch:
    inputs:
      name:
        description: The entrant's name
        required: true
permissions:
  contents: read # it runs a stranger's code, so it gets no secrets and cannot write
jobs:
  run:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 2
          persist-credentials: false
      - uses: ./.github/actions/set-up
      - name: Run and compare
        shell: bash
        env:
          NAME: ${{ inputs.name }}
        run: |
          if [ -n "$NAME" ]; then
            entrants=("$NAME")
          else
            mapfile -t entrants < <(git diff --name-only --diff-filter=d HEAD^ -- 'plugins/shopbench_entrants/*.toml')
          fi
          status=0
          .venv/bin/shopbench league "${entrants[@]/#/--entrant=}" > standings.txt || status=$?
          sed 's/^/    /' standings.txt | tee -a "$GITHUB_STEP_SUMMARY"
          exit "$status"
      - if: always()
        uses: actions/upload-artifact@v5
        with:
          name: league-results
          path: league-results
