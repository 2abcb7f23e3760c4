name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    container:
      image: debian:12
      # The cluster test gives its schedulers namespaces of their own.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run
