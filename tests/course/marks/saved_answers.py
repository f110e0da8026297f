"""Putting typed answers on record, and reading them back, without a sitting."""

from examwright.course.marks.exam_marks import open_ledger
from examwright.course.marks.grade import ONLINE


def save_answers(course, exam_id, student, answers):
    with open_ledger(course, exam_id, student, writing=True) as ledger:
        ledger.book.save(student, answers, ONLINE, online=True)


def saved_answers(course, exam_id, student):
    with open_ledger(course, exam_id, student) as ledger:
        return ledger.typed(student)
