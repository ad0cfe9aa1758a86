// Each of these modules shows one part of the page, and draws it again when the watch changes.
import "./chart/overlay.js";
import "./desk/cards.js";
import "./desk/controls.js";
import "./desk/find.js";
import "./desk/health.js";
import "./desk/in_force.js";
import "./desk/log.js";
import "./desk/login.js";
import "./desk/look_ahead.js";
import "./desk/playback_bar.js";
import "./desk/ship.js";
import "./desk/tabs.js";

import { follow } from "./model/daemon.js";

follow();
