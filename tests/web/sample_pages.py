"""A page of two notes that uses everything that forms share, as a new page of ours would."""

from dataclasses import dataclass, field

from flask import Blueprint, jsonify, redirect, render_template_string, request

from examwright.errors import Conflict, Difference, UserError
from examwright.web.access import wants_json
from examwright.web.app import create_app
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.staff.forms import download

PAGE = """
{% extends "staff/page.html" %}
{% from "parts.html" import check, csrf, field %}
{% block content %}
<p id="writes" data-live>{{ notes.writes }} writes</p>
<div id="cards" data-live>
{% for name, text in notes.texts.items() %}
<form id="form-{{ name }}" class="card" method="post" action="/notes/{{ name }}"
      data-keep="{{ name }}">
  {{ csrf() }}<input type="hidden" name="was" value="{{ text }}">
  {{ field("text", "Note " ~ name, text, id=name) }}{{ check("urgent", "Urgent " ~ name) }}
  <button>Save {{ name }}</button>
</form>
{% endfor %}
</div>
<form method="post" action="/notes/clear">{{ csrf() }}<button>Clear</button></form>
<form method="post" action="/notes/file">{{ csrf() }}<button>Get a number</button></form>
{% endblock %}
"""


@dataclass
class Notes:
    texts: dict = field(default_factory=lambda: {"a": "", "b": ""})
    writes: int = 0


def app_with(course, notes):
    pages = Blueprint("notes", __name__, url_prefix="/notes")

    @pages.get("")
    def index():
        return render_template_string(PAGE, notes=notes)

    @pages.post("/<name>")
    def save(name):
        old, new = notes.texts[name], request.form["text"].strip()
        with flashing_errors():
            if "!" in new:
                raise UserError("A note must be calm.")
            if request.form["was"] != old:
                differences = [Difference(f"Note {name}", old, new)]
                raise Conflict("It has changed.", differences=differences, version={"was": old})
            notes.texts[name] = new
            notes.writes += 1
            if wants_json():
                return jsonify(writes=notes.writes)
            flash_notice(f"Saved {name}.", undo=(request.path, {"was": new, "text": old}))
        return redirect("/notes", 303)

    @pages.post("/clear")
    def clear():
        confirm("Clear the notes?", [f"{x} is lost." for x in notes.texts.values() if x], "Do it")
        notes.texts.update(a="", b="")
        return redirect("/notes", 303)

    @pages.post("/file")
    def file():
        notes.writes += 1
        return download("number.csv", f"secret {notes.writes}".encode())

    app = create_app(course)
    app.register_blueprint(pages)
    return app
