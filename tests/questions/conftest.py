import pytest

from examwright.questions.model import Changes, Source
from examwright.questions.template_file.loader import load_template


@pytest.fixture
def load():
    def load(text, **changes):
        source = Source("topic/name", f'title = "A question"\n{text}', origin="name.toml")
        return load_template(source, Changes(**changes))

    return load
