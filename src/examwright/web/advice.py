"""Messages are shared with the terminal. This puts their advice in the words of the pages."""

import re

_ON_PAGES = {
    r"`examwright regrade` corrects a key, and with --reword a typo": (
        "Regrade, under Results, takes a corrected key or new wording"
    ),
    r"`examwright restore [^`]+` brings them back": "They can be brought back",
    r"run `examwright change-id [^`]+`": "use “Change id” under Students",
    r"pass --keep old or --keep new": "choose it under “Paper that was sat”",
    r"([Pp])ass --add\b": r"\1ick “Keep them in the class”",
    r"(?:([Pp])ass |(?<=or ))--remove-unlisted": "pick “Take them off the roster”",
    r"Pass --new-ids corrected .*? two people": "Build again, and say whether they are one person",
    r"give the blueprint a new id": "press “Make it a new exam”",
    r"Build it again, without --replace,": "Press “Print the files” on its Overview",
    r"([Pp])ass --replace": r"\1ick “Issue new papers”",
    r"([Pp])ass --update": r"\1ick “Keep the papers and update the wording”",
    r"([Pp])ass --allow-repeats": r"\1ick “Let students share numbers”",
    r"Pass --roster FILE or --copies N": "Upload a roster, or ask for anonymous copies",
    r"--replace issues": "“Issue new papers” issues",
    r"Leave --seed out": "Leave the seed empty",
    r"""with --column ('[^']*'|"[^"]*"|\w+=ignore)""": "under “Columns”",
    r"([Pp])ass --as-typed": r"\1ick “Take every answer as typed”",
    r"([Pp])ass --erase-empty": r"\1ick “Let empty cells erase answers”",
    r"with --encoding\b": "under “Encoding”",
    r"run `examwright absent [^`]+`": "press “Make absent” under Responses",
    r"[Gg]rade the (file|row) as ('[^']+')": r"Upload the \1 under Responses of the exam \2",
    r"grade (the file|it) again": r"upload \1 again",
    r"with --repeats last or --repeats first": "which counts under “If a student appears twice”",
    r"`examwright bank list` shows": "The bank shows",
    r"run `examwright regrade`": "regrade it under Results",
}


def in_page_words(message: str) -> str:
    """The message, with each command and option replaced by the control that does the same."""
    for words, on_pages in _ON_PAGES.items():
        message = re.sub(words, on_pages, message)
    return message
