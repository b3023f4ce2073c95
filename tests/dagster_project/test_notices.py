"""Notices, sent to servers on loopback."""

import json
import os
import socket
import ssl
import subprocess
import tomllib

import dagster as dg
import pytest
from aiosmtpd.smtp import AuthResult
from click.testing import CliRunner

from dagster_project.resources import Workspace
from notchwork.cli import main
from tests.listeners import SETTINGS, listening
from tests.warehouse.reading import portfolio, write
from warehouse.publishing.sending import SHORTENED, send
from warehouse.settings.notices import Notices


@pytest.fixture
def heard():
    with listening() as own:
        yield own


def failing(folder, notices=SETTINGS, settings=None):
    result = CliRunner().invoke(main, ["build", str(write(folder, {}, (settings or portfolio()) + notices))])
    assert result.exit_code == 2 and "secret-token" not in result.output
    return result.stderr


@pytest.mark.parametrize("settings", [portfolio(), portfolio("no_such_key = 1")], ids=["no file", "bad settings"])
def test_a_failed_night_is_told_once_on_each_channel(tmp_path, heard, settings):
    assert "was not sent" not in failing(tmp_path, settings=settings)
    [(recipients, mail)], [post] = heard.mails, heard.posts
    assert recipients == ["risk@example.com", "audit@example.com"] and mail["Subject"] == "Notchwork: the night failed"
    assert post["event"] == "failure" and post["text"].splitlines() == mail.get_content().splitlines()


def test_a_run_that_repeats_a_failed_one_and_succeeds_shows_no_failure(tmp_path, heard):
    @dg.asset
    def anything(workspace: Workspace):
        pass

    workspace = Workspace(config_path=str(write(tmp_path, {}, portfolio() + SETTINGS)), output_path=str(tmp_path / "o"))
    with dg.DagsterInstance.ephemeral() as instance:
        dg.materialize([anything], instance=instance, resources={"workspace": workspace}, tags={"failure": "Bad row."})
        assert [run.tags["failure"] for run in instance.get_runs()] == ["none"] and heard.posts == []


@pytest.mark.parametrize("notices", ["", SETTINGS + 'on = "change"'])
def test_nothing_is_sent_unasked(tmp_path, heard, notices):
    failing(tmp_path, notices)
    assert heard.mails == heard.posts == []


@pytest.mark.parametrize("status", [500, 302])
def test_one_channels_fault_does_not_stop_the_other(tmp_path, heard, status):
    heard.status = status
    assert f"to the webhook was not sent: the server answered with {status}" in failing(tmp_path)
    assert len(heard.mails) == 1


def test_a_password_is_not_sent_in_the_clear_and_a_variable_may_be_missing(tmp_path, heard, monkeypatch):
    monkeypatch.setenv("SMTP", os.environ["SMTP"].replace("://", "://user:secret-token@"))
    monkeypatch.delenv("HOOK")
    errors = failing(tmp_path)
    assert "offers no encryption" in errors and "HOOK must hold a URL" in errors and heard.mails == []


def test_a_silent_server_is_given_up(tmp_path, heard, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        monkeypatch.setenv("SMTP", f"smtp://127.0.0.1:{silent.getsockname()[1]}")
        assert "by mail was not sent" in failing(tmp_path, SETTINGS + "timeout_seconds = 1")
    assert len(heard.posts) == 1


def sent(line, **settings):
    send(Notices.model_validate(tomllib.loads(SETTINGS)["notices"] | settings), "Subject", [line], {})


def test_a_busy_webhook_is_asked_again_and_a_name_calls_nobody(heard, capsys):
    heard.busy = 1
    sent("<!channel> @here Müller & Co")
    assert capsys.readouterr().err == "" and len(heard.posts) == 2
    assert heard.posts[1]["text"] == "&lt;!channel&gt; @\u2060here Müller &amp; Co"
    assert heard.raw[0][0].isascii() and "Müller" in heard.mails[0][1].get_content()


def test_a_teams_workflow_gets_a_card(heard):
    sent("*plain*", webhook_format="adaptive_card")
    [attachment] = heard.posts[0]["attachments"]
    assert attachment["content"]["body"][0]["inlines"] == [{"type": "TextRun", "text": "*plain*"}]


@pytest.mark.parametrize("form", ["adaptive_card", "text"])
def test_a_long_notice_is_cut_to_what_teams_takes_and_says_so(heard, form):
    notices = Notices.model_validate(tomllib.loads(SETTINGS)["notices"] | {"webhook_format": form})
    lines = [f"Модель {at}: from green to amber" for at in range(500)]
    send(notices, "Subject", lines, {"event": "change", "changes": [{"rater": line} for line in lines]})
    [post], [(_, mail)] = heard.posts, heard.mails
    *kept, last = post["text"].splitlines()
    assert mail.get_content().splitlines() == lines and kept == lines[: len(kept)] and len(kept) > 20
    if form == "text":
        assert (last, len(post["changes"])) == (lines[-1], 500) and "is_shortened" not in post
    else:
        assert last == SHORTENED and post["is_shortened"] and len(json.dumps(post)) < 28_000


def test_mail_is_encrypted_without_a_login_and_a_password_may_hold_anything(tmp_path, monkeypatch, capsys):
    key, certificate, logins = tmp_path / "key", tmp_path / "certificate", []
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=relay -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    (context := ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)).load_cert_chain(certificate, key)

    def authenticator(server, session, envelope, mechanism, data):
        logins.append((data.login, data.password))
        return AuthResult(success=True)

    with listening(tls_context=context, authenticator=authenticator) as heard:
        sent("First")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        monkeypatch.setenv("SMTP", os.environ["SMTP"].replace("://", "://me:a#b/c?d@e@"))
        sent("Second")
    assert [is_encrypted for _, is_encrypted in heard.raw] == [True, True], capsys.readouterr().err
    assert logins == [(b"me", b"a#b/c?d@e")]
