"""The report on a whole class, for staff."""

from base64 import b64encode
from collections.abc import Sequence
from pathlib import Path

from examwright.exams.model import Exam
from examwright.grading.analysis.copy_detection import Suspicion
from examwright.grading.analysis.statistics import ClassStatistics
from examwright.printing import PrintResult, print_html
from examwright.render.exam.form_groups import exam_name, heading_context
from examwright.render.pages import Layouts
from examwright.render.reports import plots

MOST_MISTAKES = 12
MOST_SUSPICIONS = 40
_UNDEFINED = "–"


def print_report(
    exam: Exam,
    statistics: ClassStatistics,
    suspicions: Sequence[Suspicion],
    path: Path,
    *,
    course: Path | None = None,
) -> PrintResult:
    html = Layouts(course).render(
        "report.html",
        **heading_context(exam),
        marks=max(form.marks for form in exam.forms),
        statistics=statistics,
        mistakes=statistics.commonest_mistakes[:MOST_MISTAKES],
        suspicions=suspicions,
        most_suspicions=MOST_SUSPICIONS,
        distribution_plot=_data_url(plots.distribution_plot(statistics)),
        item_plots=list(map(_data_url, plots.item_plots(statistics))),
        outcome_plot=_data_url(plots.outcome_plot(statistics)) if statistics.outcomes else "",
        weak=plots.WEAK_DISCRIMINATION,
        figure=_figure,
        percent=_percent,
    )
    return print_html(html, path, title=f"{exam_name(exam)}: class report")


def _data_url(svg: str) -> str:
    return f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"


def _figure(number: float | None, places: int = 2) -> str:
    return _UNDEFINED if number is None else f"{number:z.{places}f}".replace("-", "−")


def _percent(share: float | None) -> str:
    return _UNDEFINED if share is None else f"{_figure(100 * share, 0)}\xa0%"
