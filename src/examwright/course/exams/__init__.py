"""The use cases before an exam is sat: drafts, blueprints, builds and printed files."""
