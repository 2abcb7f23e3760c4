rule index:
    """Check that all results are there and sound, and list them."""
    input:
        all_data,
        all_results,
    output:
        path(layout.INDEX),
    log:
        text=path("logs/index.log"),
        benchmark=path("benchmarks/index.tsv"),
    conda:
        "../envs/mfe.yaml"
    resources:
        mem_mb=memory(lambda w: plan.report_cost()),
        runtime=minutes(lambda w: plan.report_cost()),
    params:
        code=code_of("index"),
        task=lambda w: plan.index_task,
    message:
        "Checking and listing the results."
    shell:
        short_job("index", "{output:q}")


rule aggregate:
    """Write the tables and judge the claims."""
    input:
        path(layout.INDEX),
    output:
        folder=report(
            directory(path("tables")),
            patterns=["{item}.csv"],
            caption="../report/item.rst",
            category="Tables",
            labels={"table": "{item}"},
        ),
        main=[path(f"tables/{table}.csv") for table in ("curves", "summary", "claims")],
    log:
        text=path("logs/aggregate.log"),
        benchmark=path("benchmarks/aggregate.tsv"),
    conda:
        "../envs/mfe.yaml"
    resources:
        mem_mb=memory(lambda w: plan.report_cost()),
        runtime=minutes(lambda w: plan.report_cost()),
    params:
        code=code_of("aggregate"),
        captions=captions("tables"),
        task=lambda w: "{}",
    shell:
        short_job("aggregate", "{output.folder:q}")


rule plot:
    """Draw the figures."""
    input:
        path(layout.INDEX),
    output:
        report(
            directory(path("figures")),
            patterns=["{group}/{item}.png"],
            caption="../report/item.rst",
            category="Figures",
            subcategory="{group}",
            labels={"figure": "{item}"},
        ),
    log:
        path("logs/plot.log"),
    benchmark:
        path("benchmarks/plot.tsv")
    priority: 1  # the report waits for it, and the tables can be written beside the report
    conda:
        "../envs/mfe.yaml"
    threads: 4
    resources:
        mem_mb=memory(lambda w: plan.report_cost()),
        runtime=minutes(lambda w: plan.report_cost()),
    params:
        code=code_of("plot"),
        captions=captions("report"),
        task=lambda w: "{}",
    shell:
        job("plot", "{output:q} {threads}")


rule report:
    """Write the self-contained report."""
    input:
        path(layout.INDEX),
        rules.plot.output,
    output:
        report(path("report.html"), caption="../report/report.rst", category="Report"),
    log:
        text=path("logs/report.log"),
        benchmark=path("benchmarks/report.tsv"),
    conda:
        "../envs/mfe.yaml"
    resources:
        mem_mb=memory(lambda w: plan.report_cost()),
        runtime=minutes(lambda w: plan.report_cost()),
    params:
        code=code_of("report"),
        task=lambda w: "{}",
    shell:
        short_job("report", "{output:q}")
