# Runs `parsemark nightly`, and keeps its store from night to night. docs/nightly.md says how to use
# it in a project of your own.
name: nightly

on:
  schedule:
    - cron: "30 1 * * *"
  workflow_dispatch:
    inputs:
      accept:
        description: Take the last night for good, regressions and all
        type: boolean
        default: false
      first:
        description: Start with an empty store if none can be restored, as on the first night
        type: boolean
        default: false

permissions:
  contents: read

concurrency: nightly

jobs:
  nightly:
    runs-on: ubuntu-latest
    container: debian:12
    timeout-minutes: 330
    env:
      # Each runner has a new host name. Processors are told apart all the same.
      PARSEMARK_MACHINE: github-actions
      PARSEMARK_COMMIT: ${{ github.sha }}
    steps:
      - uses: actions/checkout@v4

      - id: restore
        uses: actions/cache/restore@v4
        with:
          path: .parsemark
          key: parsemark-store-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: parsemark-store-

      # An empty store would pass, and then be saved as the newest.
      - id: store
        env:
          RESTORED: ${{ steps.restore.outputs.cache-matched-key }}
          FIRST: ${{ inputs.first }}
        run: |
          if [ -z "$RESTORED" ] || [ ! -s .parsemark/results.sqlite ]; then
            if [ "$FIRST" != true ]; then
              echo "::error::No store was restored. Run again; to start an empty one, run by hand with 'first'."
              exit 1
            fi
          fi

      - if: inputs.accept
        run: scripts/run nightly --accept

      - run: scripts/run nightly --time 3h

      - if: always() && hashFiles('parsemark-report/summary.md') != ''
        run: cat parsemark-report/summary.md >> "$GITHUB_STEP_SUMMARY"

      # Also after a regression or a finding, which fails the job.
      - if: always() && steps.store.outcome == 'success'
        uses: actions/cache/save@v4
        with:
          path: .parsemark
          key: parsemark-store-${{ github.run_id }}-${{ github.run_attempt }}

      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: parsemark-report
          include-hidden-files: true
          path: |
            parsemark-report
            .parsemark/fuzz
            .parsemark/nights
