"""The one batch engine, which serves Python, the command line, procedures and jobs."""
