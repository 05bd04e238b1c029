"""Which QSOs stand, worked out from everything that was ever said, with nothing of the product's."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Form(NamedTuple):
    """One version of a QSO. Each QSO has a day to itself, so the day is its identity."""

    day: int
    call: str
    band: str
    minute: int


@dataclass
class Saying:
    form: Form
    how: str  # logged, edited or deleted
    uploads: set[int]


@dataclass
class Log:
    sayings: list[Saying] = field(default_factory=list)
    files: dict[int, list[Form]] = field(default_factory=dict)
    feeds: dict[int, dict[int, Form]] = field(default_factory=dict)  # each one's records, by their day

    def about(self, day):
        return [saying for saying in self.sayings if saying.form.day == day]

    def send(self, upload, forms):
        self.files[upload] = forms
        for form in forms:
            past = self.about(form.day)
            logged = [saying for saying in past if saying.how == "logged"]
            same = [saying for saying in logged if saying.form == form]
            if past and (past[-1].how == "deleted" or (past[-1].how == "edited" and same)):
                (same or logged)[-1].uploads.add(upload)  # what was done by hand stands
            else:
                self.sayings.append(Saying(form, "logged", {upload}))

    def sayings_of(self, form):
        return [saying for saying in self.about(form.day) if saying.how == "logged" and saying.form == form]

    def feed_put(self, feed, form):
        """A record with an id, which is its day."""
        records = self.feeds.setdefault(feed, {})
        past = self.about(form.day)
        if past and past[-1].how == "deleted" and feed in past[-1].uploads:
            self.sayings = [saying for saying in self.sayings if saying is not past[-1]]
            past.pop()
        if records.get(form.day) != form and not (past and past[-1].how == "deleted"):
            self.sayings.append(Saying(form, "logged", {feed}))
        records[form.day] = form

    def feed_delete(self, feed, day):
        latest = self.about(day)[-1]
        if latest.how != "deleted":
            self.sayings.append(Saying(latest.form, "deleted", {feed}))

    def feed_repeat(self, feed, form):
        """A record without an id changes no QSO that has been logged so before."""
        self.feeds.setdefault(feed, {})
        if not any(feed in saying.uploads for saying in self.sayings_of(form)):
            self.sayings_of(form)[-1].uploads.add(feed)

    def by_hand(self, upload, form, how):
        self.sayings.append(Saying(form, how, {upload}))

    def senders(self, day, sender_of):
        logged = [saying for saying in self.about(day) if saying.how == "logged"]
        return {sender_of[upload] for saying in logged for upload in saying.uploads}

    def remove(self, uploads, sender_of):
        """An edit goes when the last log in which its author has the QSO does."""
        before = {saying.form.day: self.senders(saying.form.day, sender_of) for saying in self.sayings}
        for saying in self.sayings:
            saying.uploads -= uploads
        for saying in self.sayings:
            silenced = before[saying.form.day] - self.senders(saying.form.day, sender_of)
            if saying.how != "logged":
                saying.uploads = {one for one in saying.uploads if one in self.feeds or sender_of[one] not in silenced}
        left = [saying for saying in self.sayings if saying.uploads]
        still_logged = {saying.form.day for saying in left if saying.how == "logged"}
        self.sayings = [saying for saying in left if saying.form.day in still_logged]
        self.files = {upload: forms for upload, forms in self.files.items() if upload not in uploads}
        self.feeds = {upload: records for upload, records in self.feeds.items() if upload not in uploads}

    def standing(self):
        latest = {saying.form.day: saying for saying in self.sayings}
        return [saying.form for saying in latest.values() if saying.how != "deleted"]
