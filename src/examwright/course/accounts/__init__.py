"""Who may sign in: the instructors' password and students' access codes."""
