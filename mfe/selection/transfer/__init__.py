"""Taking a signature to another cohort: names, drift, alignment, and several training cohorts."""
