# Everything that the workflow needs, Snakemake included. From the top of a checkout:
#   conda env create --file workflow/envs/mfe.yaml
name: mfe
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python =3.11
  - cxx-compiler # LIBSVM ships as source
  - pip
  - pip:
      - --constraint ../../constraints.txt
      - --editable ../..[cluster]
