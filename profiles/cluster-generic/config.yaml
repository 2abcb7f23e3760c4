# PBS, Torque, SGE, LSF or Slurm, as the variable MFE_SCHEDULER says. See docs/cluster.md.
# Values that start with ? are Python expressions.
__use_yte__: true
__definitions__:
  - import shlex, sys
  - from mfe.data.locations import workflow_root
  - from mfe.study.cluster.schedulers import chosen_scheduler
  # The trap covers Python's start. The pipe keeps it apart from the shell, which Snakemake may kill.
  - |
    helper = f"trap '' INT; : | {shlex.quote(sys.executable)} -m mfe.study.cluster"

executor: cluster-generic
cluster-generic-submit-cmd: ?helper + " submit {threads} {resources.mem_mb} {resources.runtime}"
cluster-generic-status-cmd: ?helper + " status"
cluster-generic-cancel-cmd: ?chosen_scheduler().cancel
cluster-generic-sidecar-cmd: ?str(workflow_root() / "workflow" / "scripts" / "watch-cluster")
max-status-checks-per-second: 2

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
