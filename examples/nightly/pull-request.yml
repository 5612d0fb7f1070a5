# A gate for pull requests: copy it to .github/workflows/. It saves the base commit as a baseline and
# compares the pull request with it, on one runner, so no store is carried between runs.
#
# It expects parsemark as a submodule in parsemark/, and LANGUAGE as a section of parsemark.conf.
name: parser gate

on: pull_request

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      LANGUAGE: mine
      PARSEMARK: ${{ github.workspace }}/head/parsemark/scripts/run
      PARSEMARK_STORE: ${{ github.workspace }}/store
    steps:
      - uses: actions/checkout@v4
        with:
          path: head
          submodules: true

      - uses: actions/checkout@v4
        with:
          path: base
          ref: ${{ github.event.pull_request.base.sha }}

      # A fault that the base has already is no reason to stop: only status 2 is.
      - name: Save the base
        working-directory: base
        run: |
          "$PARSEMARK" bench "$LANGUAGE" --size 1M --rounds 6 --save base || [ $? = 1 ]
          "$PARSEMARK" recovery "$LANGUAGE" --save base || [ $? = 1 ]

      - name: Compare the pull request with it
        working-directory: head
        run: |
          status=0
          "$PARSEMARK" bench "$LANGUAGE" --size 1M --rounds 6 --against base --markdown ../speed.md || status=$?
          "$PARSEMARK" recovery "$LANGUAGE" --against base --markdown ../recovery.md || status=$?
          cat ../speed.md ../recovery.md >> "$GITHUB_STEP_SUMMARY" || true
          exit $status
