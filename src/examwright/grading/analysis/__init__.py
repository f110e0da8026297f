"""What a class's marks show: statistics, suspect keys and copying."""
