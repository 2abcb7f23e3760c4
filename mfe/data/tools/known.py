"""What is known of each tool's table. To add a tool, add a row, and its name to the schema."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Tool:
    """A program's table. Patterns match whole names in lower case, without spaces and punctuation.

    Attributes
    ----------
    signs : columns that its table has, all of them. Without any, a flagged row gives it away.
    names : the column that names the rows of a plain table, or else the features. The preferred
        comes first, and the others fill its gaps.
    annotation : the other columns that hold no measurements.
    families : if it has several columns a sample, the words before or after the sample's name.
        The first that the table has is read.
    counts : further families, which are read only on request and in which 0 is measured.
    totals : what stands in place of a sample's name in a column that sums up a family.
    sample_name : the part of a column's name by which a sheet may name the sample.
    flags : columns that mark a row to leave out.
    flagged_names : the start of the name of such a row, as it is written, and the reason.
    flagged_entries : per column, the entries that mark such a row.
    titles : the columns of a file that has no header.
    files : the end of the name of the file that it writes for each sample, as it is written.
    layout : "plain", "block" or "long".
    samples, values : in a block or a long table, the columns of sample ids and of values, the
        preferred first.
    calibrators : the id or the type of a sample that only serves the instrument.
    """

    title: str
    signs: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    annotation: str = ""
    rows_are: str = "features"
    families: tuple[str, ...] = ()
    counts: tuple[str, ...] = ()
    totals: str = ""
    flags: str = ""
    flagged_names: dict[str, str] = field(default_factory=dict)
    zero_is_missing: bool = False
    may_lack_header: bool = False
    sample_name: str = ""
    flagged_entries: dict[str, str] = field(default_factory=dict)
    titles: tuple[str, ...] = ()
    files: str = ""
    layout: str = "plain"
    samples: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    calibrators: str = ""


NO_TOOL = Tool("")
_OLINK_CONTROLS = (
    r"(controlsample|samplecontrol|(neg(ative)?|plate)(control|ctrl)|calibrator).*|ipc\d*"
)

# fmt: off
TOOLS = {
    "featurecounts": Tool(
        "featureCounts", ("geneid", "chr", "start", "end", "strand", "length"), ("geneid",),
        annotation="chr|start|end|strand|length"),
    "htseq": Tool(
        "HTSeq", may_lack_header=True, flagged_names={
            "__(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)$": "totals"}),
    "star": Tool(
        "STAR", may_lack_header=True, titles=("gene_id", "unstranded", "forward", "reverse"),
        families=("unstranded", "forward", "reverse", "stranded_first", "stranded_second",
                  "tpm_unstranded", "fpkm_unstranded", "fpkm_uq_unstranded"),
        flagged_names={"N_(unmapped|multimapping|noFeature|ambiguous)$": "totals"},
        files=r"ReadsPerGene\.out\.tab|star_gene_counts\.tsv"),
    "rsem": Tool(
        "RSEM", ("geneid", "transcriptids?"),
        annotation="geneid|transcriptids?|(effective)?length",
        families=("expected_count", "TPM", "FPKM"), files=r"genes\.results"),
    "salmon": Tool(
        "salmon", ("geneid|numreads", "genename|tx|effectivelength"),
        annotation="tx|name|genename|geneid|(effective)?length", families=("NumReads", "TPM"),
        files=r"quant\.genes\.sf|quant\.sf"),
    "kallisto": Tool(
        "kallisto", ("targetid", "estcounts"), ("targetid",), annotation="(eff)?length",
        families=("est_counts", "tpm"), files=r"abundance\.tsv"),
    "nanostring": Tool(
        "NanoString", ("codeclass", "(probe|gene)?name"), ("(probe|gene)?name",),
        annotation="codeclass|accession", families=("Count",), files=r"\.RCC",
        flagged_entries={
            "codeclass": "positive|negative|housekeeping|ligation|spikein|binding|purification"}),
    "cbioportal": Tool(
        "cBioPortal", ("hugosymbol", "entrezgeneid"), ("hugosymbol",),
        annotation="entrezgeneid|cytoband|locusid"),
    "otu": Tool(
        "an OTU table", ("otuid|asvid|taxonomy|consensuslineage",), ("(otu|asv|feature)(id)?",),
        annotation="taxonomy|taxon|(consensus)?lineage|confidence"
                   "|kingdom|domain|phylum|class|order|family|genus|species"),
    "mothur": Tool(
        "mothur", ("label", "group", "numotus"), ("group",), "label|numotus", rows_are="samples"),
    "maxquant": Tool(
        "MaxQuant", ("(majority)?proteinids", "(lfqintensity|reporterintensity|intensity|ibaq).+"),
        ("majorityproteinids", "proteinids"),
        families=("LFQ intensity", "Reporter intensity corrected", "Reporter intensity",
                  "Intensity", "iBAQ"),
        counts=("Reporter intensity count", "MS/MS count"), totals="peptides",
        flags="reverse|(potential)?contaminant|onlyidentifiedbysite",
        flagged_names={"REV__": "decoys", "CON__": "contaminants"}, zero_is_missing=True),
    "fragpipe": Tool(
        "FragPipe", ("protein", "proteinid", ".*(intensity|spectralcount)"), ("protein",),
        families=("MaxLFQ Intensity", "MaxLFQ Unique Intensity", "MaxLFQ Total Intensity",
                  "Intensity", "Razor Intensity", "Unique Intensity", "Total Intensity"),
        counts=("Spectral Count", "Razor Spectral Count", "Unique Spectral Count",
                "Total Spectral Count"), totals="combined|summarized",
        flagged_names={"rev_": "decoys", "contam_": "contaminants"}, zero_is_missing=True),
    "proteome-discoverer": Tool(
        "Proteome Discoverer", ("accession", r"abundances?(normalized|scaled)?f\d+.*"),
        ("accession",), families=("Abundance", "Abundances Normalized", "Abundances Scaled"),
        counts=("Abundances Count",), totals="ratio.*", flags="contaminant",
        sample_name=r"F\d+(?:[\W_]+1[1-3]\d[NC]?(?![^\W_]))?"),
    "spectronaut": Tool(
        "Spectronaut", ("pg(protein(groups|accessions|names)|genes)",
                        ".+(pg(ms[12])?quantity|pepquantity|egtotalquantity(settings)?)"),
        ("egprecursorid", "pepstrippedsequence", "pgproteingroups", "pgproteinaccessions"),
        families=("PG.Quantity", "PG.MS2Quantity", "PG.MS1Quantity", "PG.Log2Quantity", "PG.IBAQ",
                  "PEP.Quantity", "EG.TotalQuantity (Settings)")),
    "diann": Tool(
        "DIA-NN", ("proteingroup", "proteinnames", "firstproteindescription"),
        ("precursorid", "proteingroup"),
        annotation="protein(group|ids|names)|genes|firstproteindescription|proteotypic"
                   "|n(proteotypic)?sequences|(stripped|modified)sequence|precursorcharge"),
    "metabolights": Tool(
        "MetaboLights", ("databaseidentifier", "metaboliteidentification"),
        ("metaboliteidentification", "chemicalshift", "masstocharge"),
        annotation="database(identifier|version)?|chemical(formula|shift)|smiles|inchi|taxid|uri"
                   "|masstocharge|fragmentation|modifications|charge|retentiontime|multiplicity"
                   "|species|reliability|searchengine(score)?|smallmoleculeabundance.*"),

    "msdial": Tool(
        "MS-DIAL", ("alignmentid", "metabolitename"), ("metabolitename", "alignmentid"),
        layout="block"),
    "metabolon": Tool(
        "Metabolon", ("biochemical(name)?", "compid"), ("biochemical(name)?", "compid"),
        layout="block"),
    "somascan": Tool(
        "SomaScan", ("seqid", "sampleid"), ("seqid",), layout="block", rows_are="samples",
        samples=("sampleid",), calibrators="calibrator|buffer|qc|blank"),
    "olink": Tool(
        "Olink", ("assay", "olinkid|uniprotid"), ("assay", "olinkid"), layout="block",
        rows_are="samples", calibrators=_OLINK_CONTROLS),

    "olink-long": Tool(
        "Olink", ("sampleid", "assay|olinkid", "npx|quantifiedvalue"), ("assay", "olinkid"),
        layout="long", samples=("sampleid",), values=("npx", "quantifiedvalue"),
        calibrators=_OLINK_CONTROLS, flagged_entries={"assaytype": ".*ctrl"}),
    "spectronaut-long": Tool(
        "Spectronaut", ("r(filename|label)", "pg(ms2)?quantity"),
        ("pgproteingroups", "pgproteinaccessions", "pgproteinnames", "pggenes"), layout="long",
        samples=("rfilename", "rlabel"), values=("pgquantity", "pgms2quantity")),
    "diann-long": Tool(
        "DIA-NN", ("run|filename", "proteingroup", "pg(maxlfq|normalised|quantity)"),
        ("proteingroup",), layout="long", samples=("run", "filename"),
        values=("pgmaxlfq", "pgnormalised", "pgquantity"), zero_is_missing=True),
}
# fmt: on
TOOL_NAMES = (*TOOLS, "none")
