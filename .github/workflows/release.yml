name: Release

on:
  release:
    types: [published]

permissions:
  contents: write

jobs:
  c-archive:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: cargo xtask test c
      - run: cargo xtask dist
      - name: Attach the archive to the release
        run: gh release upload "$TAG" target/chips-vga-c-*.tar.gz --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          TAG: ${{ github.event.release.tag_name }}
