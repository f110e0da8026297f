"""Blueprints, and the exams assembled from them."""
