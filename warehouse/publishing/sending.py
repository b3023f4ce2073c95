"""Sends a notice by mail and to a webhook. Nothing here raises, waits beyond the time-out, or shows an address."""

import html
import json
import os
import re
import smtplib
import ssl
import sys
import threading
import time
import urllib.request
from bisect import bisect_right
from collections.abc import Callable, Mapping
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from itertools import count
from urllib.error import HTTPError, URLError
from urllib.parse import unquote, urlsplit

from warehouse.settings.notices import Notices

BUSY = (429, 503)
TEAMS_WORKFLOWS = (".logic.azure.com", ".api.powerplatform.com")
TEAMS_CONNECTORS = ".webhook.office.com"
MOST_BYTES_FOR_TEAMS = 20_000
"""Teams refuses a message of over 28 KB, and what it adds to a post counts towards that."""
SHORTENED = "The rest is too long for a chat. The report has all of it."


class _UnusableError(Exception):
    """Says in words of its own why an address cannot be used."""


def send(notices: Notices, subject: str, lines: list[str], facts: Mapping[str, object]) -> None:
    """Each channel that fails gets a line on standard error."""
    text, channels = "\n".join(lines), dict[str, Callable[[], None]]()
    if notices.smtp_url_from:
        channels["by mail"] = lambda: _mail(notices, subject, text)
    if notices.webhook_url_from:
        channels["to the webhook"] = lambda: _post(notices, lines, facts)
    faults = dict.fromkeys(channels, f"no answer within {notices.timeout_seconds:g} seconds")

    def attempt(channel: str) -> None:
        try:
            channels[channel]()
            del faults[channel]
        except Exception as error:
            faults[channel] = _reason(error)

    threads = [threading.Thread(target=attempt, args=[channel], daemon=True) for channel in channels]
    deadline = time.monotonic() + notices.timeout_seconds
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    for channel, reason in faults.copy().items():
        print(f"The notice {channel} was not sent: {reason}.", file=sys.stderr)


def _address(variable: str | None, *schemes: str) -> str:
    address = os.environ.get(str(variable), "").strip()
    if not address.lower().startswith(schemes):
        raise _UnusableError(
            f"the environment variable {variable} must hold a URL that starts with {' or '.join(schemes)}"
        )
    return address


def _mail(notices: Notices, subject: str, text: str) -> None:
    # A password may hold any of the characters that divide a URL, so the login ends at the last @.
    scheme, _, rest = _address(notices.smtp_url_from, "smtp://", "smtps://").partition("://")
    login, _, place = rest.rpartition("@")
    url, message = urlsplit(f"//{place}"), EmailMessage()
    message["Subject"], message["From"], message["To"] = subject, notices.mail_from, ", ".join(notices.mail_to)
    message["Date"], message["Message-ID"] = formatdate(), make_msgid(domain=str(notices.mail_from).partition("@")[2])
    message.set_content(text, cte=None if text.isascii() else "quoted-printable")
    try:
        host, port = url.hostname or "", url.port or 0
    except ValueError:
        raise _UnusableError(f"the port in {notices.smtp_url_from} is no number") from None
    context, timeout = ssl.create_default_context(), notices.timeout_seconds
    if is_encrypted := scheme.lower() == "smtps":
        server: smtplib.SMTP = smtplib.SMTP_SSL(host, port, timeout=timeout, context=context)
    else:
        server = smtplib.SMTP(host, port, timeout=timeout)
    with server:
        server.ehlo_or_helo_if_needed()
        if not login:
            # A relay's certificate is often its own. Encryption without proof is still better than none.
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        # A password never travels in the clear: with one, this fails if the server offers no encryption.
        if not is_encrypted and (login or server.has_extn("starttls")):
            server.starttls(context=context)
        if login:
            user, _, password = login.partition(":")
            server.login(unquote(user), unquote(password))
        if refused := server.send_message(message):
            raise _UnusableError(f"the server refused {', '.join(refused)}")


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """urllib would follow one without the notice, and call that a success."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


def _post(notices: Notices, lines: list[str], facts: Mapping[str, object]) -> None:
    """A server that is busy is asked again, for as long as the time-out allows."""
    address, deadline = (
        _address(notices.webhook_url_from, "https://", "http://"),
        time.monotonic() + notices.timeout_seconds,
    )
    body = _body_for(urlsplit(address).hostname or "", notices.webhook_format, lines, facts)
    request = urllib.request.Request(address, body, {"Content-Type": "application/json"})
    for pause in (2**attempt / 2 for attempt in count()):
        try:
            urllib.request.build_opener(_NoRedirects).open(request, timeout=notices.timeout_seconds).close()
            return
        except HTTPError as error:
            asked = error.headers.get("Retry-After", "")
            wait = max(int(asked), pause) if asked.isdecimal() else pause
            if error.code not in BUSY or time.monotonic() + wait > deadline:
                raise
            time.sleep(wait)


def _body_for(host: str, form: str | None, lines: list[str], facts: Mapping[str, object]) -> bytes:
    """The JSON to post. For Teams it has only as many of the lines, and of each list of facts, as fit."""
    wants_card = form == "adaptive_card" or (host.endswith(TEAMS_WORKFLOWS) and not form)

    def body(lines: list[str], facts: Mapping[str, object]) -> bytes:
        return json.dumps({"text": _inert("\n".join(lines)), **facts, **(_card(lines) if wants_card else {})}).encode()

    def shortened(kept: int) -> bytes:
        first = {key: own[:kept] if isinstance(own, list) else own for key, own in facts.items()}
        return body([*lines[:kept], SHORTENED], first | {"is_shortened": True})

    is_teams = wants_card or host.endswith((*TEAMS_WORKFLOWS, TEAMS_CONNECTORS))
    if len(whole := body(lines, facts)) <= MOST_BYTES_FOR_TEAMS or not is_teams:
        return whole
    return shortened(bisect_right(range(1, len(lines)), MOST_BYTES_FOR_TEAMS, key=lambda kept: len(shortened(kept))))


def _inert(text: str) -> str:
    """A chat would take <!channel> or @here in a rater's name for a call to everybody."""
    return re.sub(r"@(?=channel|here|all|everyone)", "@\u2060", html.escape(text, quote=False))


def _card(lines: list[str]) -> dict[str, object]:
    """An Adaptive Card. Unlike its other blocks, a TextRun is not read as Markdown."""
    body = [{"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": line}]} for line in lines]
    card = {"type": "AdaptiveCard", "version": "1.2", "body": body}
    return {
        "type": "message",
        "attachments": [{"contentType": "application/vnd.microsoft.card.adaptive", "content": card}],
    }


def _reason(error: BaseException) -> str:
    if isinstance(error, _UnusableError):
        return str(error)
    if isinstance(error, HTTPError | smtplib.SMTPResponseException):
        return f"the server answered with {error.code if isinstance(error, HTTPError) else error.smtp_code}"
    if isinstance(error, smtplib.SMTPNotSupportedError):
        return "the server offers no encryption or no login"
    if isinstance(error, URLError) and isinstance(error.reason, BaseException):
        return _reason(error.reason)
    return os.strerror(error.errno) if isinstance(error, ConnectionError) and error.errno else type(error).__name__
