"""Writing questions for other systems. Each writer also says what its system cannot keep."""

from collections.abc import Callable, Mapping

from examwright.exchange.exports.canvas import write_canvas
from examwright.exchange.exports.model import ExportFile, Quiz
from examwright.exchange.exports.moodle import write_moodle
from examwright.exchange.exports.qti import write_qti

WRITERS: Mapping[str, Callable[[Quiz], ExportFile]] = {
    "moodle": write_moodle,
    "canvas": write_canvas,
    "qti": write_qti,
}
