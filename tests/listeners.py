"""A mail server and a webhook on loopback, which keep what they are sent."""

import asyncio
import json
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from functools import partial
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from aiosmtpd.smtp import SMTP

SETTINGS = """
[notices]
mail_to = ["risk@example.com", "audit@example.com"]
mail_from = "notchwork@example.com"
smtp_url_from = "SMTP"
webhook_url_from = "HOOK"
"""


@contextmanager
def listening(**of_mail):
    """Sets the variables that SETTINGS names."""
    heard = SimpleNamespace(mails=[], posts=[], status=200, busy=0, raw=[])

    class Mailbox:
        async def handle_DATA(self, server, session, envelope):
            heard.mails.append((envelope.rcpt_tos, message_from_bytes(envelope.content, policy=policy.default)))
            heard.raw.append((envelope.content, bool(session.ssl)))
            return "250 OK"

    class Hook(BaseHTTPRequestHandler):
        def do_POST(self):
            heard.posts.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response_only(429 if len(heard.posts) <= heard.busy else heard.status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

    loop = asyncio.new_event_loop()
    speaking = partial(SMTP, Mailbox(), hostname="loopback", enable_SMTPUTF8=True, loop=loop, **of_mail)
    mail = loop.run_until_complete(loop.create_server(speaking, "127.0.0.1", 0))
    with HTTPServer(("127.0.0.1", 0), Hook) as web, pytest.MonkeyPatch.context() as patch:
        patch.setenv("SMTP", f"smtp://127.0.0.1:{mail.sockets[0].getsockname()[1]}")
        patch.setenv("HOOK", f"http://127.0.0.1:{web.server_port}/secret-token")
        patch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=web.serve_forever, args=[0.02], daemon=True).start()
        (mailing := threading.Thread(target=loop.run_forever, daemon=True)).start()
        try:
            yield heard
        finally:
            loop.call_soon_threadsafe(loop.stop)
            mailing.join()
            mail.close()
            loop.close()
            web.shutdown()
