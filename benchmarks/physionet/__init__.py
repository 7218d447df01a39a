"""Fetches databases from PhysioNet and converts them into the folder of real recordings."""
