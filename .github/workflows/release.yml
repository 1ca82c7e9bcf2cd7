# Builds a wheel for each platform and tries it. For a tag, it drafts a release that holds them.
name: Release
on:
  push:
    tags: ["v*"]
  workflow_dispatch:
permissions:
  contents: read
jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm, macos-15-intel, macos-latest, windows-latest]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --out dist
          rust-toolchain: stable
          manylinux: "2_28"
      - name: Try the wheel outside the checkout
        shell: bash
        run: |
          python -m pip install --no-index dist/*.whl
          cd "$RUNNER_TEMP"
          runoff init review
          runoff verify review/review.runoff
          python -m pip install pandas pyarrow ipykernel nbclient
          cp "$GITHUB_WORKSPACE/examples/notebook.ipynb" review/
          jupyter execute review/notebook.ipynb
      - uses: actions/upload-artifact@v6
        with:
          name: wheel-${{ matrix.runner }}
          path: dist/*.whl
          if-no-files-found: error
  draft:
    if: github.ref_type == 'tag'
    needs: wheel
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          path: dist
          merge-multiple: true
      - name: Draft a release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes dist/*.whl
