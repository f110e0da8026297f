"""The use cases of the question bank: browsing, writing, checking, import and export."""
