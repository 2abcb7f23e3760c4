usage:
  mandatory-flags:
    desc: >-
      The workflow imports the package mfe from this repository. Install it beside Snakemake,
      with `pip install .` or from workflow/envs/mfe.yaml. No flags are needed.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
