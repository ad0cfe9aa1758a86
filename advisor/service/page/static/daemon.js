// Asks the daemon for its picture once a second, for as long as the page is in view.

const EVERY_MS = 1000;
const PATIENCE_MS = 8000;

async function ask(name) {
  const answer = await fetch(`page/${name}`, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) });
  if (!answer.ok) throw new Error(`${name}: ${answer.status}`);
  return answer.json();
}

const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
const inView = () => new Promise((resume) => document.addEventListener("visibilitychange", resume, { once: true }));

export async function follow({ onChart, onPicture, onLoss }) {
  let instance;
  for (;;) {
    if (document.hidden) await inView();
    const beat = pause(EVERY_MS);
    let picture, chart;
    try {
      picture = await ask("picture.json");
      if (picture.status.instance !== instance) chart = await ask("chart.json"); // it may have come back with other waters
      instance = picture.status.instance;
    } catch {
      picture = null;
    }
    try {
      if (chart) onChart(chart);
      if (picture) onPicture(picture);
      else onLoss();
    } catch (fault) {
      reportError(fault); // a picture that cannot be shown must not leave the last one looking live
      onLoss();
    }
    await beat;
  }
}
