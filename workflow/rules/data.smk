rule data:
    """Fetch or read a data set, and verify it."""
    input:
        own_files,
    output:
        path(layout.DATA),
    log:
        path("logs/data/{dataset}.log"),
    benchmark:
        path("benchmarks/data/{dataset}.tsv")
    localrule: True  # compute nodes often have no network
    conda:
        "../envs/mfe.yaml"
    resources:
        mem_mb=memory(lambda w: data_of(w).data_cost()),
        runtime=minutes(lambda w: data_of(w).data_cost()),
    params:
        fingerprint=lambda w: data_of(w).fingerprint,
        # The task also says what to check the data for, such as the number of trials.
        task=untracked(lambda w: data_of(w).task),
    shell:
        job("data", "{output:q}")


rule split:
    """Draw a trial's stratified halves."""
    input:
        path(layout.DATA),
    output:
        path(layout.HALVES),
    log:
        text=path("logs/split/{dataset}/trial{trial}.log"),
        benchmark=path("benchmarks/split/{dataset}/trial{trial}.tsv"),
    conda:
        "../envs/mfe.yaml"
    resources:
        mem_mb=memory(lambda w: data_of(w).split_cost()),
        runtime=minutes(lambda w: data_of(w).split_cost()),
    params:
        code=code_of("split"),
        task=lambda w: data_of(w).split_task,
    shell:
        short_job("split", "{input:q} {output:q} {wildcards.trial}")
