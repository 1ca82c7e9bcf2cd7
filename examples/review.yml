# Checks a pull request's scripts, and shows its effect on the reserve.
# The repository variable RUNOFF_GIT names the git repository to install Runoff from.
name: Review
on: pull_request
permissions:
  contents: read
jobs:
  review:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - run: cargo install --locked --git "$RUNOFF_GIT" runoff
        working-directory: ${{ runner.temp }}
        env:
          RUNOFF_GIT: ${{ vars.RUNOFF_GIT }}
      - run: runoff fmt --check --root . review.runoff
      - run: runoff check --strict --root . review.runoff
      - run: runoff verify --root . review.runoff
      - run: runoff diff --root . review.runoff --base "origin/$GITHUB_BASE_REF" --format markdown >> "$GITHUB_STEP_SUMMARY"
