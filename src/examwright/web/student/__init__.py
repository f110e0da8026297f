"""A student's pages: online exams and drills."""
