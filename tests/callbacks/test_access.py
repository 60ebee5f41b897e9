import logging
import re
import time

import pytest

from seirlab.callbacks.access import visitors
from seirlab.data.logs import warn_if_open
from seirlab.data.presets import preset_scenario
from seirlab.data.scenario_files import SavedScenario
from seirlab.data.settings import load_settings
from seirlab.data.storage.store import default_store
from seirlab.models.support.errors import InputError

PASSWORD = "correct horse"
PROXY = {"user_header": "X-Remote-User", "trusted_proxies": "10.0.0.0/8, ::1"}


def through_proxy(user="", **headers):
    return {
        "environ_base": {"REMOTE_ADDR": "10.1.2.3"},
        "headers": {"X-Remote-User": user, **headers},
    }


def every_request(client):
    for rule in client.application.url_map.iter_rules():
        path = re.sub(r"<[^>]*>", "x", rule.rule.replace("<any(json,csv,xlsx):suffix>", "json"))
        yield from (
            (method, path) for method in rule.methods if path not in ("/health", "/sign-in")
        )


def saved_step(client, step, **request):
    inputs = [
        {"id": "route", "property": "data", "value": {"page": "saved"}},
        {"id": "saved-step", "property": "data", "value": step},
    ]
    body = {"output": "page.content", "outputs": {"id": "page", "property": "content"}}
    body |= {"inputs": inputs, "changedPropIds": ["saved-step.data"]}
    return client.post("/_dash-update-component", json=body, **request)


def import_step(name):
    from seirlab.data.scenario_files import to_json

    return {
        "action": "import",
        "text": to_json(
            SavedScenario(scenario=preset_scenario("turning-points/published"), name=name)
        ),
    }


@pytest.mark.parametrize(("settings", "status"), [({"password": PASSWORD}, 401), (PROXY, 403)])
def test_sign_in_covers_every_route_but_health(site, settings, status):
    client = site(**settings)
    requests = list(every_request(client))
    assert {
        ("POST", "/_dash-update-component"),
        ("POST", "/jobs"),
        ("GET", "/download/x.json"),
    } <= set(requests)
    answers = {each: client.open(each[1], method=each[0]).status_code for each in requests}
    assert answers == dict.fromkeys(requests, status) and client.get("/health").status_code == 200


def test_the_password_opens_every_worker_until_sign_out_or_a_new_password(site, monkeypatch):
    first, second = site(password=PASSWORD), site(password=PASSWORD)
    assert 'value="/?tab=fit"' in first.get("/?tab=fit").text
    assert first.post("/sign-in", data={"password": "wrong"}).status_code == 401
    done = first.post("/sign-in", data={"password": PASSWORD, "next": "/?tab=fit"})
    assert done.location == "/?tab=fit" and "HttpOnly" in done.headers["Set-Cookie"]
    cookie = first.get_cookie("seirlab_session")
    changed = site(password="another password")
    for client in (second, changed):
        client.set_cookie(cookie.key, cookie.value)
    assert [client.get("/").status_code for client in (second, changed)] == [200, 401]
    first.post("/sign-out")
    assert first.get("/").status_code == 401
    later = time.time() + 13 * 3600
    monkeypatch.setattr(time, "time", lambda: later)
    assert second.get("/").status_code == 401


@pytest.mark.parametrize(
    "wanted", ["//elsewhere.invalid", "https://elsewhere.invalid", "/\\elsewhere", "/\t/elsewhere"]
)
def test_signing_in_never_leads_to_another_site(site, wanted):
    assert (
        site(password=PASSWORD)
        .post("/sign-in", data={"password": PASSWORD, "next": wanted})
        .location
        == "/"
    )


def test_failed_sign_ins_are_throttled_across_workers_and_for_that_address_alone(site, caplog):
    clients = [site(password=PASSWORD), site(password=PASSWORD)]
    codes = [
        clients[n % 2].post("/sign-in", data={"password": f"guess{n}"}).status_code
        for n in range(6)
    ]
    assert codes == [401] * 5 + [429]
    forged = {"X-Forwarded-For": "192.0.2.9"}
    assert (
        clients[0].post("/sign-in", data={"password": PASSWORD}, headers=forged).status_code == 429
    )
    other = {"REMOTE_ADDR": "192.0.2.9"}
    assert (
        clients[0].post("/sign-in", data={"password": PASSWORD}, environ_base=other).status_code
        == 303
    )
    assert "Wrong password" in caplog.text and not re.search("guess|horse", caplog.text)


def test_a_name_counts_only_from_the_trusted_proxy(site):
    client = site(**PROXY)
    assert client.get("/session", **through_proxy("ann")).json == {"user": "ann"}
    assert client.get("/session", **through_proxy()).status_code == 403
    assert client.get("/session", headers={"X-Remote-User": "ann"}).status_code == 403


def test_only_the_owner_changes_or_deletes_an_item(site):
    client = site(**PROXY)
    saved_step(client, import_step("Plan"), **through_proxy("ann"))
    (item,) = default_store().listing()
    for action in ("delete", "rename", "undelete"):
        step = {"action": action, "version": item.version, "name": "Mine"}
        assert "Only its owner, ann," in saved_step(client, step, **through_proxy("bob")).text
    saved_step(client, {"action": "duplicate", "version": item.version}, **through_proxy("bob"))
    saved_step(client, {"action": "delete", "version": item.version}, **through_proxy("ann"))
    found = {(each.name, each.owner, each.deleted) for each in default_store().listing()}
    assert found == {("Plan", "ann", True), ("Plan (copy)", "bob", False)}


def test_a_read_only_demo_opens_what_is_saved_and_changes_nothing(site):
    client = site(read_only=True)
    item = default_store().save_scenario(
        SavedScenario(scenario=preset_scenario("hubei-stages"), name="Demo")
    )
    for step in (
        import_step("New"),
        *({"action": a, "version": item.version} for a in ("delete", "duplicate")),
    ):
        assert "read-only" in saved_step(client, step).text
    assert default_store().listing() == [item]
    assert client.get(f"/download/{item.version}.json").status_code == 200


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "http://elsewhere.invalid"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_a_request_from_another_site_is_refused(site, headers, status):
    assert saved_step(site(), {}, headers=headers).status_code == status


def test_behind_tls_and_a_prefix_cookies_are_secure_and_addresses_keep_the_prefix(site):
    client = site(password=PASSWORD, url_prefix="/tools/seir/", trusted_proxies="10.0.0.0/8")
    proxy = through_proxy(**{"X-Forwarded-Proto": "https"})
    assert client.get("/tools/seir").location == "/tools/seir/"
    done = client.post("/tools/seir/sign-in", data={"password": PASSWORD}, **proxy)
    assert done.location == "/tools/seir/" and "Strict-Transport-Security" in done.headers
    assert {"Secure", "HttpOnly", "SameSite=Lax", "Path=/tools/seir"} <= set(
        done.headers["Set-Cookie"].split("; ")
    )
    page = client.get("/tools/seir/", **proxy)
    assert all(
        url.startswith("/tools/seir/") for url in re.findall(r'(?:src|href)="([^"]+)', page.text)
    )
    assert "script-src 'self' 'sha256-" in page.headers["Content-Security-Policy"]
    assert client.get("/health").status_code == client.get("/tools/seir/health").status_code == 200


def test_other_host_names_can_be_refused(site):
    client = site(host_names="seir.example")
    codes = [
        client.get("/", headers={"Host": host}).status_code
        for host in ("seir.example", "other.example")
    ]
    assert codes == [200, 400] and client.get("/health").status_code == 200


def test_a_failure_gives_a_reference_and_neither_page_nor_log_gets_the_data(
    site, monkeypatch, caplog
):
    def fail(content, *_rest):
        raise KeyError(content)

    monkeypatch.setattr("seirlab.callbacks.routes.preview_of", fail)
    answer = site().post("/read?file=private-name.csv", data=b"private-cell")
    reference = re.search(r"under (\w+)\.", answer.text)[1]
    assert answer.status_code == 500 and "KeyError" not in answer.text
    assert reference in caplog.text and "KeyError" in caplog.text and "private-" not in caplog.text


def test_one_visitor_cannot_hold_every_thread(site, monkeypatch):
    greedy, other = site(), site()
    greedy.get("/")
    cookie = f"seirlab_visitor={greedy.get_cookie('seirlab_visitor').value}"
    with greedy.application.test_request_context(headers={"Cookie": cookie}):
        monkeypatch.setitem(visitors._busy, visitors.visitor(), visitors.REQUESTS_AT_ONCE)
    assert [saved_step(client, {}).status_code for client in (greedy, other)] == [429, 200]


@pytest.mark.parametrize(
    ("host", "password", "warns"),
    [("127.0.0.1", "", False), ("192.0.2.1", "", True), ("::", PASSWORD, False)],
)
def test_listening_beyond_loopback_without_sign_in_is_warned_of(
    monkeypatch, caplog, host, password, warns
):
    monkeypatch.setenv("SEIRLAB_PASSWORD", password)
    with caplog.at_level(logging.WARNING):
        warn_if_open(host, load_settings())
    assert ("NO SIGN-IN" in caplog.text) == warns


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("PASSWORD", "tiny", "PASSWORD"),
        ("USER_HEADER", "X-User", "TRUSTED_PROXIES"),
        ("BROKER_URL", "amqp://u:tiny@h", "BROKER_URL"),
    ],
)
def test_an_unsafe_setting_is_refused_without_repeating_it(monkeypatch, name, value, cause):
    monkeypatch.setenv(f"SEIRLAB_{name}", value)
    with pytest.raises(InputError, match=cause) as error:
        load_settings()
    assert "tiny" not in str(error.value)
