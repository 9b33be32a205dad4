name: publish
on:
  push:
    branches: [main]
permissions:
  contents: read
  id-token: write
  pages: write
concurrency: pages
jobs:
  site:
    runs-on: ubuntu-latest
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/shopbench
          key: instances-${{ hashFiles('instances/suite_maker/released.json') }}
      - run: make site
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - id: deploy
        uses: actions/deploy-pages@v4
