# Writes the R files of this folder: Rscript write.R. It needs Biobase, DESeq2, limma and Matrix.
suppressMessages({ library(Biobase); library(DESeq2); library(limma); library(Matrix) })

counts <- matrix(1:18, 3, dimnames = list(c("g1", "g2", "g3"), paste0("s", 1:6)))
samples <- data.frame(
  group = factor(rep(c("b", "a"), 3), c("b", "a")), age = c(31L, NA, 33:36),
  smoker = c(TRUE, FALSE, NA, TRUE, TRUE, TRUE), row.names = colnames(counts)
)
genes <- data.frame(symbol = c("TP53", NA, "IL-1\u00e9"), row.names = rownames(counts))
keep <- function(object, name, ...) saveRDS(object, paste0(name, ".rds"), compress = "xz", ...)

se <- SummarizedExperiment(list(tpm = counts / 2, counts = counts), rowData = genes, colData = samples)
keep(se, "summarized")
ranges <- GRanges("chr1", IRanges(1:3, width = 9, names = rownames(genes)), symbol = genes$symbol)
ranged <- SummarizedExperiment(list(counts = counts), rowRanges = ranges, colData = samples)
keep(DESeqDataSet(ranged, ~group), "deseq")
keep(SummarizedExperiment(list(counts = Matrix(counts, sparse = TRUE)), rowData = genes, colData = samples), "sparse")
keep(SummarizedExperiment(list(as.data.frame(counts)), rowData = genes, colData = samples), "framed")
keep(ExpressionSet(counts, AnnotatedDataFrame(samples), AnnotatedDataFrame(genes)), "eset", version = 2)
setClass("DGEList", representation("list"))  # as edgeR defines it
keep(new("DGEList", list(counts = counts, samples = samples, genes = genes)), "dgelist")
keep(new("EList", list(E = counts, targets = samples, genes = genes)), "elist")

keep(counts, "matrix")
keep(samples, "samples")
keep(data.frame(group = samples$group, t(counts)), "frame")
keep(list(x = t(counts), y = samples$group), "list")
long <- data.frame(who = rep(colnames(counts), each = 3), what = rownames(counts), value = c(counts))
keep(cbind(long, group = samples[long$who, "group"]), "long")
saveRDS(data.frame(group = samples$group, t(counts)), "ascii.rds", ascii = TRUE)
shuffled <- samples[6:1, ]
save(genes, counts, shuffled, file = "workspace.rda", compress = "bzip2")
logs <- log2(counts)
save(counts, logs, shuffled, file = "two.rda")
keep(function() stop("never run"), "function")
keep(list(counts, 1:2e9), "sequence")
