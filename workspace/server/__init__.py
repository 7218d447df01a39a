"""How the server is set up, run and kept tidy."""
