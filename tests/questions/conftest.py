import pytest

from examwright.questions.loading import load_template
from examwright.questions.model import Changes, Source


@pytest.fixture
def load():
    def load(text, **changes):
        source = Source("topic/name", f'title = "A question"\n{text}', origin="name.toml")
        return load_template(source, Changes(**changes))

    return load
