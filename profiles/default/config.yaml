# Snakemake applies this profile to every run of the Snakefile.
cores: all
rerun-incomplete: true
# Backcast holds its own lock on the results folder, which the system frees when a run is killed.
nolock: true
# Jobs are many and alike, so the default scheduler's optimisation costs more than it saves.
scheduler: greedy
