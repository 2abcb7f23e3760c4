# Slurm. Name your account and partition on the command line, as docs/cluster.md shows.
executor: slurm

jobs: 100 # in the queue at once
cores: 1 # per submission; a group runs this many of its jobs at a time
local-cores: 2
retries: 2 # the rules ask for more memory and time on each
latency-wait: 60

# Most jobs take seconds, so they are submitted in packs.
groups:
  split: train
  initial: train
  eliminate: eliminate
  rank_all: rank_all
  index: report
  aggregate: report
  plot: report
  report: report
group-components:
  train: 25
  eliminate: 40
  rank_all: 10
