// Asks the daemon for its picture once a second, and less often while the page is out of view.

const EVERY_MS = 1000;
const UNSEEN_EVERY_MS = 10_000; // the title of its tab still tells of advice
const PATIENCE_MS = { picture: 8000, chart: 120_000 };

class NoAnswer extends Error {}

async function ask(what) {
  const options = { cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS[what]) };
  const body = await fetch(`page/${what}.json`, options)
    .then((answer) => answer.ok && answer.json())
    .catch(() => null);
  if (!body) throw new NoAnswer();
  return body;
}

function nextBeat() {
  return new Promise((resume) => {
    setTimeout(resume, document.hidden ? UNSEEN_EVERY_MS : EVERY_MS);
    document.onvisibilitychange = resume;
  });
}

export async function follow({ onChart, onPicture, onLoss }) {
  let instance; // a daemon that has been restarted may watch other waters
  for (;;) {
    const beat = nextBeat();
    try {
      const picture = await ask("picture");
      if (picture.status.instance !== instance) onChart(await ask("chart"));
      instance = picture.status.instance;
      onPicture(picture);
    } catch (fault) {
      if (!(fault instanceof NoAnswer)) reportError(fault);
      onLoss(); // whatever the cause, the last picture must not go on looking live
    }
    await beat;
  }
}
