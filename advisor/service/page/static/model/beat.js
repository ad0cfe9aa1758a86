// A worker that ticks once a second. A hidden tab's own timers may run only once a minute, too seldom for an alarm.
setInterval(() => postMessage(null), 1000);
