"""Who is let in, tried on the tests' own server."""

import re
import sys
from contextlib import closing
from http.client import HTTPConnection

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def ask(server, path, method="GET", **headers):
    with closing(HTTPConnection("127.0.0.1", server.port)) as connection:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.headers, response.read()


def test_every_door_needs_the_token_or_its_cookie(server):
    token = server.address.partition("token=")[2]
    status, headers, page = ask(server, f"/?token={token}")
    cookie = headers["set-cookie"].partition(";")[0]
    assert (status, len(token) > 40) == (200, True)
    assert "HttpOnly; SameSite=Strict" in headers["set-cookie"]
    assert headers["content-security-policy"].startswith("default-src 'self';")

    library = re.search(r'"(/_nicegui/[^"]+/nicegui.js)"', page.decode())[1]
    doors = [
        ("/", "GET", {}, 200),
        (library, "GET", {}, 200),
        ("/assets/workbench.css", "GET", {}, 200),
        ("/files?role=none&name=a.csv", "PUT", {}, 400),
        (SOCKET + "polling", "GET", {}, 200),
        (SOCKET + "websocket", "GET", UPGRADE, 101),
    ]
    strangers = [
        {},
        {"Cookie": cookie[:-1]},
        {"Cookie": cookie, "Host": f"other.invalid:{server.port}"},
        {"Cookie": cookie, "Origin": "http://other.invalid"},
        {"Cookie": cookie, "Origin": "null"},
        {"Cookie": cookie, "Origin": "http://127.0.0.1"},
        {"Cookie": cookie, "Sec-Fetch-Site": "same-site"},
    ]
    own = {"Cookie": cookie, "Origin": f"http://127.0.0.1:{server.port}"}
    for path, method, usual, admitted in doors:
        assert ask(server, path, method, **usual, **own)[0] == admitted, path
        assert {ask(server, path, method, **usual, **each)[0] for each in strangers} == {403}, path
    too_large = {"Content-Length": "2000000001", **own}
    assert ask(server, "/files?role=trades&name=a.csv", "PUT", **too_large)[0] == 413
    assert ask(server, "/?token=%C3%A9")[0] == 403
    assert ask(server, f"/?token={token}", Host="other.invalid")[0] == 403


def test_bad_starts_say_what_to_do(server, cli, monkeypatch):
    # Serving tunes the collector, which the other tests should not inherit.
    monkeypatch.setattr("gc.set_threshold", lambda *_: None)
    for arguments, words in (
        (("--port", server.port), "cannot be used"),
        (("--trades", "absent.csv"), "There is no file absent.csv"),
        (("--rulebook", "tr08-rev6"), "Did you mean tr08-rev5?"),
    ):
        result = cli("workbench", "--no-browser", *arguments)
        assert (result.status, words in result.err) == (2, True), result.err
    monkeypatch.setitem(sys.modules, "nicegui", None)
    result = cli("workbench")
    assert (result.status, ".[workbench]" in result.err) == (2, True)
