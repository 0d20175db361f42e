# Run the heavy jobs on a Slurm cluster. Copy this folder to add your site's partition or account.
executor: slurm
jobs: 100
local-cores: 2
latency-wait: 60
keep-going: true
# These two work with or without Slurm's accounting. Where an account is required, remove the second.
slurm-status-command: squeue
slurm-no-account: true
slurm-init-seconds-before-status-checks: 5
# Queueing costs more than a short job does, so up to this many share one Slurm job.
group-components:
  - short_solves=8
  - short_aggregates=8
default-resources:
  mem_mb: 1000
  runtime: 15
