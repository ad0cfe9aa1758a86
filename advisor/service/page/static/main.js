// Each of these modules shows one part of the page, and redraws it when the watch changes.
import "./cards.js";
import "./controls.js";
import "./health.js";
import "./overlay.js";
import "./particulars.js";
import "./trial.js";

import { follow } from "./daemon.js";
import { change, takePicture } from "./watch.js";

follow({ onChart: (chart) => change({ chart }), onPicture: takePicture, onLoss: () => change({ lost: true }) });
