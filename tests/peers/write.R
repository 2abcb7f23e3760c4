# Writes the tables of this folder: synthetic data, and what DESeq2 and limma make of it.
# Run it here with `Rscript write.R`. The tests only read the tables, and so need no R.
suppressMessages({ library(DESeq2); library(limma) })
set.seed(1)
save <- function(table, name) write.csv(table, paste0(name, ".csv"), row.names = FALSE, na = "")

means <- outer(rlnorm(80, 3.5, 1.5), rlnorm(10, 0, 0.5))
dense <- matrix(rnbinom(800, mu = means, size = 8), 80)
sparse <- dense
sparse[cbind(1:80, sample(10, 80, replace = TRUE))] <- 0
save(dense, "dense")
save(sparse, "sparse")
save(data.frame(
  dense = estimateSizeFactorsForMatrix(dense),
  sparse = estimateSizeFactorsForMatrix(sparse, type = "poscounts")
), "size_factors")

sheet <- data.frame(
  two = rep(0:1, each = 6), three = rep(0:2, 4), pair = rep(0:5, 2), donor = rep(0:5, each = 2),
  age = round(rnorm(12, 50, 10))
)
logs <- matrix(rnorm(720), 60) * sqrt(4 / rchisq(60, 4)) + matrix(rnorm(360), 60)[, sheet$pair + 1]
logs[1:6, sheet$two == 1] <- logs[1:6, sheet$two == 1] + 3
logs <- round(logs + 8, 2)
gaps <- logs
gaps[sample(720, 60)] <- NA
p <- function(values, formula, tested = 2, data = sheet) {
  fit <- eBayes(lmFit(values, model.matrix(formula, data)))
  topTable(fit, tested, number = Inf, sort.by = "none")
}
save(sheet, "sheet")
save(gaps, "gaps")
save(logs, "logs")
save(data.frame(
  two = p(logs, ~two)$P.Value,
  two_q = p(logs, ~two)$adj.P.Val,
  three = p(logs, ~ factor(three), 2:3)$P.Value,
  paired = p(logs, ~ two + factor(pair))$P.Value,
  donors = p(avearrays(logs, sheet$donor), ~two, data = sheet[c(TRUE, FALSE), ])$P.Value,
  age = p(logs, ~ two + age)$P.Value,
  batch = p(logs, ~ two + factor(three))$P.Value,
  gaps = p(gaps, ~two)$P.Value
), "p_values")
writeLines(paste(c("DESeq2", "limma"), c(packageVersion("DESeq2"), packageVersion("limma"))), "versions.txt")
