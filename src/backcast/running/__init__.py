"""What runs the pipeline: its plan, its jobs, its lock and its launcher."""
