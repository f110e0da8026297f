"""Templates of one box, written in a line."""

from examwright.questions.model import Changes, Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.variants.chosen_givens import solve_with


def text_of(formula, unit="", more="", ask="Find it.", **givens):
    """A given is a constant, such as "3 mm", or (from, to, step) with an optional unit."""

    def entry(given):
        if not isinstance(given, tuple):
            return repr(given)
        low, high, step, *unit = given
        return f'{{ from = {low}, to = {high}, step = {step}, unit = "{"".join(unit)}" }}'

    shown = " ".join(f"{{{{ {name} }}}}" for name in givens)
    entries = "\n".join(f"{name} = {entry(given)}" for name, given in givens.items())
    step = f'name = "y"\nformula = "{formula}"\nunit = "{unit}"\nask = "{ask}"\n{more}'
    return f'title = "T"\ntext = "{shown}"\n[given]\n{entries}\n[[step]]\n{step}\n'


def template_of(*arguments, changes=None, **givens):
    return load_template(Source("own/box", text_of(*arguments, **givens)), changes or Changes())


def variant_of(*arguments, **givens):
    return solve_with(template_of(*arguments, **givens), {})
