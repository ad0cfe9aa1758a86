"""The promises are only as good as the comparisons that they rest on."""

from tests.promises.releases import NAMES, Release, losses


def test_what_is_added_is_no_loss_but_what_is_gone_or_changed_is():
    old = {"kept": 1, "ships": [{"id": "A", "length_m": 100}], "steps": [0.7, 0.5]}
    assert losses(old, old | {"added": 2, "ships": [{"id": "A", "length_m": 100, "beam_m": 20}]}) == []
    assert losses(old, {"kept": 2, "ships": [{"id": "A"}], "steps": [0.7]}) == [
        "/kept was 1, and is 2",
        "/ships/0/length_m is missing",
        "/steps was [0.7, 0.5], and is [0.7]",
    ]


def test_a_releases_schemas_accept_its_own_messages_and_refuse_a_new_action_or_a_bare_time():
    release = Release(NAMES[0])
    messages = [line["message"] for line in release.lines("recording/*") if line.get("message")]
    advisory = next(message for message in messages if message["type"] == "advisory")
    assert release.refusals(messages) == []
    assert len(release.refusals([advisory | {"action": "stop"}, advisory | {"time": "2026-01-01T12:00:00"}])) == 2
