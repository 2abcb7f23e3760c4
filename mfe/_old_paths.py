"""Released module paths, and where their contents are now.

Imports, saved selectors and ``python -m`` all find an old path through this table. mfe's own code
uses the new ones.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any

# Each of these took its modules along, under their own names, unless MODULES says otherwise.
PACKAGES = {
    "mfe.aggregate": "mfe.study.tables",
    "mfe.cluster": "mfe.study.cluster",
    "mfe.data.cells": "mfe.data.grid",
    "mfe.elimination": "mfe.engine.elimination",
    "mfe.elimination.criteria": "mfe.engine.elimination.criteria",
    "mfe.elimination.spaces": "mfe.engine.elimination.spaces",
    "mfe.estimation": "mfe.selection.nested_cv",
    "mfe.qp1": "mfe.engine.qp1",
    "mfe.readers": "mfe.data.reading",
    "mfe.report": "mfe.study.report",
    "mfe.selection.nested_cv": "mfe.selection.paper_methods",
    "mfe.selectors": "mfe.selection.selectors",
    "mfe.sources": "mfe.data.sources",
    "mfe.store": "mfe.study.store",
    "mfe.svm": "mfe.engine.svm",
}
# A module that was split lists its parts.
MODULES = {
    "mfe.cli.common.folder": "mfe.cli.common.output",
    "mfe.cli.common.progress": "mfe.output.progress",
    "mfe.cli.common.values": "mfe.cli.common.command",
    "mfe.cli.messages": "mfe.cli.common.messages",
    "mfe.cli.options": "mfe.cli.rank",
    "mfe.cli.output": "mfe.cli.common.output",
    "mfe.cli.plot": "mfe.cli.rank.plot",
    "mfe.cli.rank.cautions": "mfe.cli.rank.summary",
    "mfe.cli.rank.options": "mfe.cli.rank",
    "mfe.cli.ranking": "mfe.cli.rank.work",
    "mfe.cli.request": "mfe.cli.rank.request",
    "mfe.cli.run.batches": "mfe.cli.run",
    "mfe.cli.select.summary": "mfe.cli.select.work",
    "mfe.cli.summary": "mfe.cli.rank.summary",
    "mfe.cli.values": "mfe.cli.common.command",
    "mfe.compiled": "mfe.engine.compiled",
    "mfe.data.cells.counts": "mfe.data.grid.bulk",
    "mfe.data.cells.header": "mfe.data.grid.building",
    "mfe.data.cells.lines": "mfe.data.grid.rows",
    "mfe.data.cells.packing": "mfe.data.grid.source",
    "mfe.data.cells.progress": "mfe.output.progress",
    "mfe.data.cells.texts": "mfe.data.grid.table",
    "mfe.data.dataset": "mfe.data.cohort",
    "mfe.data.labels.barcodes": "mfe.data.labels.ids",
    "mfe.data.labels.join": "mfe.data.labels.sheet",
    "mfe.data.labels.ordered": "mfe.data.formats.cls",
    "mfe.data.layout.sample_rows": "mfe.data.layout.table_samples",
    "mfe.data.layout.to_predict": "mfe.data.layout.orientation",
    "mfe.data.reading.label_file": "mfe.data.reading.read",
    "mfe.data.reading.needs": "mfe.data.reading.options",
    "mfe.data.reading.option_checks": "mfe.data.reading.options",
    "mfe.data.reading.suspicions": "mfe.data.reading.values",
    "mfe.data.sources.digest": "mfe.data.sources.loading",
    "mfe.data.sources.example": "mfe.data.sources.synthetic",
    "mfe.data.tools.families": "mfe.data.tools.recognition",
    "mfe.data.transforms.mixed_scales": "mfe.selection.checks.mixed_scales",
    "mfe.dataset": "mfe.data.cohort",
    "mfe.engine.elimination.criteria.held_sums": "mfe.engine.elimination.criteria.qp1_plan",
    "mfe.engine.elimination.outputs": "mfe.engine.elimination.path",
    "mfe.engine.elimination.progress": "mfe.engine.elimination.loop",
    "mfe.engine.elimination.qp1_problem": "mfe.engine.elimination.criteria.qp1",
    "mfe.engine.elimination.radius": "mfe.engine.elimination.state",
    "mfe.engine.elimination.schedule": "mfe.engine.settings",
    "mfe.engine.elimination.screening": "mfe.engine.elimination.criteria.criterion",
    "mfe.engine.elimination.spaces.candidates": "mfe.engine.elimination.spaces.space",
    "mfe.engine.elimination.sprint": "mfe.engine.elimination.compiled_steps",
    "mfe.engine.elimination.step": "mfe.engine.elimination.recorder",
    "mfe.engine.svm.intercept": "mfe.engine.svm.dual",
    "mfe.engine.svm.kernel": "mfe.engine.svm.model",
    "mfe.evaluation": "mfe.study.scoring mfe.engine.refit",
    "mfe.files": "mfe.output.files",
    "mfe.inputs": "mfe.engine.inputs",
    "mfe.lanes": "mfe.engine.lanes",
    "mfe.locations": "mfe.data.locations",
    "mfe.methods": "mfe.engine.methods",
    "mfe.preprocessing": "mfe.data.transforms.preprocessing",
    "mfe.readers.arff": "mfe.data.formats.arff",
    "mfe.readers.classes": "mfe.data.labels.classes",
    "mfe.readers.cls": "mfe.data.formats.cls",
    "mfe.readers.delimited": "mfe.data.formats.delimited",
    "mfe.readers.excel": "mfe.data.formats.excel",
    "mfe.readers.feature_columns": "mfe.data.layout.feature_columns",
    "mfe.readers.features_in_rows": "mfe.data.layout.features_in_rows",
    "mfe.readers.formats": "mfe.data.formats.detection",
    "mfe.readers.gct": "mfe.data.formats.gct",
    "mfe.readers.ids": "mfe.data.labels.ids",
    "mfe.readers.label_column": "mfe.data.labels.column",
    "mfe.readers.label_files": "mfe.data.labels.files",
    "mfe.readers.label_sheet": "mfe.data.labels.sheet",
    "mfe.readers.layout": "mfe.data.layout.orientation",
    "mfe.readers.libsvm": "mfe.data.formats.libsvm",
    "mfe.readers.matlab": "mfe.data.formats.matlab",
    "mfe.readers.numbers": "mfe.data.grid.numbers",
    "mfe.readers.rows": "mfe.data.grid.rows",
    "mfe.readers.source": "mfe.data.grid.source",
    "mfe.readers.table": "mfe.data.grid.table",
    "mfe.report.styles": "mfe.study.report.panels mfe.output.palette",
    "mfe.results": "mfe.study.results",
    "mfe.selection.checks.drift": "mfe.selection.transfer.drift",
    "mfe.selection.checks.giveaways": "mfe.selection.checks.leakage",
    "mfe.selection.checks.performance": "mfe.selection.outcomes.performance",
    "mfe.selection.intervals": "mfe.selection.outcomes.performance",
    "mfe.selection.nested_cv.fits": "mfe.selection.paper_methods.estimation",
    "mfe.selection.nested_cv.nested": "mfe.selection.paper_methods.estimation",
    "mfe.selection.nested_cv.result": "mfe.selection.paper_methods.estimation",
    "mfe.selection.nested_cv.sizes": "mfe.selection.paper_methods.procedure",
    "mfe.selection.signature.calibration": "mfe.selection.outcomes.classifier",
    "mfe.selection.signature.dealing": "mfe.selection.folds",
    "mfe.selection.signature.fits": "mfe.selection.signature.procedure",
    "mfe.selection.signature.linear": "mfe.selection.outcomes.classifier",
    "mfe.selection.signature.notes": "mfe.selection.signature.ranking",
    "mfe.selection.signature.size": "mfe.selection.signature.procedure",
    "mfe.selection.signature.validation": "mfe.selection.signature.procedure",
    "mfe.settings": "mfe.engine.settings",
    "mfe.splitting": "mfe.engine.folds",
    "mfe.spreadsheet": "mfe.output.spreadsheet",
    "mfe.study.cluster.answer": "mfe.study.cluster.__main__",
    "mfe.study.cluster.ledger": "mfe.study.cluster.jobs",
    "mfe.study.cluster.states": "mfe.study.cluster.schedulers",
    "mfe.study.cluster.watch": "mfe.study.cluster.__main__",
    "mfe.study.config": "mfe.study.configuration.load",
    "mfe.study.config_files": "mfe.study.configuration.files",
    "mfe.study.configuration.from_snakemake": "mfe.study.planning.snakemake_internals",
    "mfe.study.configuration.grids": "mfe.study.configuration.schema",
    "mfe.study.configuration.names": "mfe.study.configuration.entries",
    "mfe.study.configuration.runs": "mfe.study.configuration.spec",
    "mfe.study.digests": "mfe.study.planning.digests",
    "mfe.study.entries": "mfe.study.configuration.entries",
    "mfe.study.environment": "mfe.study.planning.environment",
    "mfe.study.names": "mfe.study.configuration.entries",
    "mfe.study.numbers": "mfe.study.configuration.schema mfe.engine.notation",
    "mfe.study.outcome": "mfe.study.planning.outcome",
    "mfe.study.plan": "mfe.study.planning.plan",
    "mfe.study.report.explorer": "mfe.study.report.page",
    "mfe.study.report.paper_figures": "mfe.study.report.figures",
    "mfe.study.report.styles": "mfe.study.report.panels",
    "mfe.study.resources": "mfe.study.planning.resources",
    "mfe.study.runs": "mfe.study.configuration.spec",
    "mfe.study.schema": "mfe.study.configuration.schema",
    "mfe.study.spec": "mfe.study.configuration.spec",
    "mfe.study.tables.selection": "mfe.study.tables.measures",
    "mfe.study.tables.statistics": "mfe.study.tables.verdicts",
    "mfe.warmup": "mfe.engine.warmup",
}
# Renamed classes that saved estimators hold: the old module, the old name, and the new path.
CLASSES = {
    "mfe.selection.signature.linear": {"Standard": "mfe.data.transforms.preprocessing.Scaler"}
}


def new_homes(name: str) -> list[str]:
    """The modules that hold what `name` held; none if it is no old path."""
    if homes := MODULES.get(name) or PACKAGES.get(name):
        return homes.split()
    package, _, module = name.rpartition(".")
    if package in PACKAGES:
        from importlib.util import find_spec

        if find_spec(home := f"{PACKAGES[package]}.{module}"):
            return [home]
    return []


class OldPaths:
    """A finder and loader, for `sys.meta_path`."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if not name.startswith("mfe.") or not new_homes(name):
            return None
        return ModuleSpec(name, self, is_package=name in PACKAGES)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, old: ModuleType) -> None:
        name = old.__name__
        homes = [import_module(home) for home in new_homes(name)]
        if len(homes) == 1 and name not in PACKAGES and name not in CLASSES:
            sys.modules[name] = homes[0]
            return

        # Not the new package itself, because importing its modules sets their old names on it.
        def look_up(attribute: str) -> Any:
            if new_homes(f"{name}.{attribute}"):
                return import_module(f"{name}.{attribute}")
            for home in homes:
                if hasattr(home, attribute):
                    return getattr(home, attribute)
            raise AttributeError(f"module {name!r} has no attribute {attribute!r}")

        names = {key: value for home in homes for key, value in vars(home).items()}
        for old_name, path in CLASSES.get(name, {}).items():
            module, _, new_name = path.rpartition(".")
            names[old_name] = getattr(import_module(module), new_name)
        public = {key: value for key, value in names.items() if not key.startswith("_")}
        vars(old).update(public, __getattr__=look_up, __doc__=homes[0].__doc__)

    def get_code(self, name: str) -> CodeType:
        """What ``python -m`` runs."""
        run = f"run_module({new_homes(name)[0]!r}, run_name='__main__', alter_sys=True)"
        return compile(f"from runpy import run_module; {run}", name, "exec")
