"""The body of each rule: a module with a function `run`, which imports only what it needs."""

ERROR_MARK = "Error: "
MEMORY_MARK = "Peak memory of the process in MB: "
