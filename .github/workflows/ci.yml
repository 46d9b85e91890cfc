name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # The suites use Debian's Chromium, PostgreSQL, Redis and gsasl.
    container: node:20-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          path: project
      # Other projects' login vectors are not ours to commit. Without them, the interop suite fails.
      - uses: actions/checkout@v4
        if: vars.LOGIN_VECTORS_REPOSITORY
        with:
          repository: ${{ vars.LOGIN_VECTORS_REPOSITORY }}
          path: vectors
      - run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE/project"
          LOGIN_VECTORS="$GITHUB_WORKSPACE/vectors" bash project/.ci/run
