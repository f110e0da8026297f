"""Deciding what a student should drill next."""
