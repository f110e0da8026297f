"""Filling in and sending the pages' own forms by their labels, as a browser without scripts would.

For pages whose scripts and styles are not under test, at a small part of a browser's cost.
"""

from io import BytesIO
from urllib.parse import urljoin

import tinyhtml5
from werkzeug.datastructures import MultiDict


def text_of(element):
    return " ".join("".join(element.itertext()).split())


class Tab:
    def __init__(self, visitor, address):
        self.visitor = visitor
        self._show(visitor.get(address))

    @property
    def text(self):
        return text_of(self.page.find(".//main"))

    def texts(self, path):
        return [text_of(each) for each in self.page.iterfind(path)]

    def fill(self, label, text):
        control = self._control(label)
        if control.tag == "textarea":
            control.text = text
        else:
            control.set("value", text)

    def tick(self, label, is_on=True):
        control = self._control(label)
        if control.get("type") == "radio":
            for other in self.page.iterfind(f".//input[@name='{control.get('name')}']"):
                other.attrib.pop("checked", None)
        control.attrib.pop("checked", None)
        if is_on:
            control.set("checked", "")

    def select(self, label, value):
        for option in self._control(label).iter("option"):
            option.attrib.pop("selected", None)
            if option.get("value") == value:
                option.set("selected", "")

    def choose_file(self, label, name, content):
        self._files[self._control(label).get("name")] = BytesIO(content), name

    def follow(self, words):
        self._show(self.visitor.get(self._named("a", words).get("href")))

    def press(self, words):
        button = self._named("button", words)
        [form] = (each for each in self.page.iter("form") if button in each.iter("button"))
        fields = MultiDict([*_fields(form), *self._files.items()])
        if button.get("name"):
            fields.add(button.get("name"), button.get("value"))
        action = urljoin(self.address, button.get("formaction") or form.get("action", ""))
        self._show(self.visitor.client.post(action, data=fields, follow_redirects=True))

    def _show(self, response):
        self.address, self._files = response.request.full_path, {}
        self.page = tinyhtml5.parse(response.text, namespace_html_elements=False)

    def _named(self, tag, words):
        found = [each for each in self.page.iter(tag) if words in text_of(each)]
        assert found, f"No {tag} says {words!r} in: {self.text}"
        return found[0]

    def _control(self, words):
        label = self._named("label", words)
        own = label.find(".//input")
        return self.page.find(f".//*[@id='{label.get('for')}']") if own is None else own


def _fields(form):
    for control in (each for each in form.iter() if each.get("name")):
        name, kind = control.get("name"), control.get("type")
        is_unticked = kind in ("radio", "checkbox") and "checked" not in control.attrib
        if control.tag == "textarea":
            yield name, control.text or ""
        elif control.tag == "select":
            options = [*control.iterfind("option[@selected]"), *control.iter("option")]
            yield name, options[0].get("value")
        elif control.tag == "input" and kind != "file" and not is_unticked:
            yield name, control.get("value", "")
