"""Using pages as a browser without script does: reading a form, and sending back what it holds."""

from html.parser import HTMLParser

from django.test import Client


class _Forms(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.forms, self.options, self.words = [], {}, []
        self._select = None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        name, value = attrs.get("name"), attrs.get("value") or ""
        if tag == "form":
            self.forms.append((attrs, {}))
        elif tag == "select":
            self._select, self.options[name] = name, []
        elif tag == "option":
            if "selected" in attrs or not self.options[self._select]:
                self.forms[-1][1][self._select] = value
            self.options[self._select].append(value)
        elif tag in ("input", "textarea") and attrs.get("type") != "file":
            values = self.forms[-1][1]
            if attrs.get("type") != "checkbox":
                values[name] = value if name not in values else [values[name], value]
            elif "checked" in attrs:
                values.setdefault(name, []).append(value or "on")

    def handle_data(self, data):
        self.words += data.split()


class Page:
    def __init__(self, client, response):
        self.client, self.response, self.status = client, response, response.status_code
        parsed = _Forms(response.content.decode())
        self.forms, self.options, self.text = parsed.forms, parsed.options, " ".join(parsed.words)
        self.path = response.wsgi_request.get_full_path()

    def form(self, *having):
        """The first form with these fields, or this word in its action."""
        return next(
            (attrs, values)
            for attrs, values in self.forms
            if all(name in values or name in attrs.get("action", "") for name in having)
        )

    @property
    def values(self):
        return self.forms[0][1]

    def send(self, *having, **changes):
        """A change of None unticks a box."""
        attrs, values = self.form(*having)
        data = {name: value for name, value in (values | changes).items() if value is not None}
        return Page(self.client, self.client.post(attrs.get("action") or self.path, data, follow=True))


class Visitor:
    def __init__(self, user=None):
        self.client = Client()
        if user:
            self.client.force_login(user)

    def open(self, path, **headers):
        return Page(self.client, self.client.get(path, follow=True, headers=headers))
