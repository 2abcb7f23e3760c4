"""What a user can say about the scale of the values and their normalisation."""

SCALES = ("auto", "counts", "intensities", "proportions", "log2", "log10", "none", "ranks")
NORMALISATIONS = ("auto", "total", "ratios", "quotient", "none")
