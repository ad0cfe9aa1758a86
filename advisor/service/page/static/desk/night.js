// Day or night colours: as last chosen in this browser, or else as the system has it.

const root = document.documentElement;

/** A browser that is set to keep nothing throws. The choice then lasts until the page is closed. */
function stored(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export const isNight = () => root.classList.contains("night");

export function toggleNight() {
  root.classList.toggle("night");
  stored((store) => store.setItem("colours", isNight() ? "night" : "day"));
}

const chosen = stored((store) => store.getItem("colours"));
root.classList.toggle("night", chosen ? chosen === "night" : matchMedia("(prefers-color-scheme: dark)").matches);
