"""A study: its config, the jobs that it takes, and what each job does."""
