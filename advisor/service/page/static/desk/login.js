// The button and the dialog for logging in and out, where the daemon has logins.

import { ask, refresh } from "../model/daemon.js";
import { onChange, watch } from "../model/watch.js";
import { askIn, byId, render } from "./dom.js";

async function post(path, body) {
  const answer = await ask(path, body);
  refresh();
  return answer;
}

byId("login").addEventListener("click", () => {
  if (watch.live.access.name) post("logout", {});
  else askIn(byId("log-in"), (credentials) => post("login", credentials));
});
byId("log-in").addEventListener("close", () => byId("log-in").querySelector("form").reset());

onChange(({ live }) => {
  if (!live) return;
  const { name, has_logins: hasLogins } = live.access;
  Object.assign(byId("login"), { hidden: !hasLogins, className: name ? "" : "primary" });
  render(byId("login"), name ? `Log out ${name}` : "Log in");
});
