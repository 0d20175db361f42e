"""What users give us: the config, and the tables that it names."""
