"""The instructor's pages, under /staff."""

from examwright.web.staff import (
    bank,
    building,
    exams,
    marking,
    plans,
    responses,
    results,
    sitting,
    students,
)

BLUEPRINTS = tuple(
    module.pages
    for module in (exams, bank, plans, building, students, sitting, responses, marking, results)
)
