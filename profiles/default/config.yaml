# Snakemake applies this to every run, over any --profile, so it holds nothing about clusters.
keep-going: true
rerun-incomplete: true
scheduler: greedy
