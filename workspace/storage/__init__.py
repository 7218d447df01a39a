"""Files, cached results and jobs that every worker can reach."""
