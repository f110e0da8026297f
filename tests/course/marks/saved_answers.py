"""Putting typed answers on record, and reading them back, without a sitting."""

from examwright.course.marks.exam_marks import open_exam_marks
from examwright.course.marks.grade import ONLINE


def save_answers(course, exam_id, student, answers):
    with open_exam_marks(course, exam_id, student, writing=True) as exam_marks:
        exam_marks.book.save(student, answers, ONLINE, online=True)


def saved_answers(course, exam_id, student):
    with open_exam_marks(course, exam_id, student) as exam_marks:
        return exam_marks.typed(student)
