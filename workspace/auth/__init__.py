"""Who may see what: accounts, sessions, read-only links and the audit log."""
