// The pages work without this script. It adds local times, live values, charts that can be read by touch, and
// the phone's position.
const REFRESH_MS = 4000;

document.cookie = `zone=${encodeURIComponent(Intl.DateTimeFormat().resolvedOptions().timeZone)}` +
  "; Path=/; Max-Age=31536000; SameSite=Lax";

/** For each chart that has been touched, by its id, the time that it shows. */
const readOffTimes = new Map();
let isPressed = false;
/** The timer of the next request; none while one is under way. */
let nextRefresh;

/** Asks for the live part of the page again. While nothing has changed, the answer is empty. */
async function refresh(live) {
  if (nextRefresh === undefined) return;
  clearTimeout(nextRefresh);
  nextRefresh = undefined;
  if (!document.hidden) {
    let reached = false;
    try {
      const reply = await fetch(live.dataset.live, {
        headers: { "If-None-Match": live.dataset.tag },
        signal: AbortSignal.timeout(30000),
      });
      // The monitor then asks for a login, and leads back here.
      if (reply.status === 401) return location.reload();
      if (reply.status === 404) return location.assign("/");
      if (reply.status === 200) replace(live, await reply.text(), reply.headers.get("ETag"));
      reached = reply.status === 200 || reply.status === 304;
    } catch {
      // No signal: the notice below says so.
    }
    showConnection(live, reached);
  }
  nextRefresh = setTimeout(refresh, REFRESH_MS, live);
}

function showConnection(live, reached) {
  document.getElementById("offline").hidden = reached;
  live.classList.toggle("stale", !reached);
}

/** All that can have the focus in the live part has an id, by which its successor is found. */
function replace(live, html, tag) {
  // What is under a finger stays, until the next round.
  if (isPressed) return;
  const focused = live.contains(document.activeElement) && document.activeElement.id;
  live.innerHTML = html;
  live.dataset.tag = tag;
  for (const [id, time] of readOffTimes) {
    const chart = document.getElementById(id);
    if (chart) readOff(chart, nearest(valuesOf(chart), "time", time));
  }
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** A chart lists its values as "x;minute;last minute;text", with "|" between them. */
function valuesOf({ dataset }) {
  const timeOf = (minute) => (Number(dataset.start) + Number(minute)) * 60000;
  return dataset.values.split("|").filter(Boolean).map((entry) => {
    const [x, first, last, text] = entry.split(";");
    return { x: Number(x), time: timeOf(first), until: timeOf(last || first), text };
  });
}

function nearest(values, key, wanted) {
  const distance = (value) => Math.abs(value[key] - wanted);
  return values.reduce((best, value) => distance(value) < distance(best) ? value : best, values[0]);
}

const TIMES = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});

function readOff(chart, value) {
  if (!value) return;
  readOffTimes.set(chart.id, value.time);
  const cursor = chart.querySelector(".cursor");
  for (const end of ["x1", "x2"]) cursor.setAttribute(end, value.x);
  cursor.removeAttribute("visibility");
  const number = document.createElement("strong");
  number.textContent = value.text;
  chart.parentNode.querySelector("output").replaceChildren(
    number,
    ` ${TIMES.formatRange(value.time, value.until)}`,
  );
}

function pointAtChart({ target, clientX }) {
  const chart = target.closest("[data-values]");
  if (!chart) return;
  const { left, width } = chart.getBoundingClientRect();
  readOff(chart, nearest(valuesOf(chart), "x", (clientX - left) / width * chart.viewBox.baseVal.width));
}

function stepAlongChart(event) {
  const chart = event.target.closest("[data-values]"), step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!chart || !step || event.altKey || event.metaKey) return;
  event.preventDefault();
  const values = valuesOf(chart), shown = values.findIndex(({ time }) => time === readOffTimes.get(chart.id));
  readOff(chart, shown < 0 ? values.at(-1) : values[shown + step]);
}

function locate({ form }) {
  const status = document.getElementById("located");
  status.textContent = "Looking for your position…";
  navigator.geolocation.getCurrentPosition(({ coords }) => {
    form.latitude.value = coords.latitude.toFixed(5);
    form.longitude.value = coords.longitude.toFixed(5);
    status.textContent = `Found to within ${
      Math.round(coords.accuracy)
    } m. Save it if you are beside the device.`;
  }, (error) => {
    status.textContent = error.code === error.PERMISSION_DENIED
      ? "This page may not use your position. Allow it in the browser, or type the position."
      : "No position was found. Try again under open sky, or type it.";
  }, { enableHighAccuracy: true, timeout: 30000 });
}

const live = document.querySelector("[data-live]");
if (live) {
  nextRefresh = setTimeout(refresh, REFRESH_MS, live);
  // A phone that comes out of a pocket must not go on showing "6 min ago".
  for (const back of ["visibilitychange", "online"]) addEventListener(back, () => refresh(live));
  addEventListener("offline", () => showConnection(live, false));
  live.addEventListener("pointerdown", () => isPressed = true);
  for (const end of ["pointerup", "pointercancel", "contextmenu", "blur"]) {
    addEventListener(end, () => isPressed = false);
  }
  for (const move of ["pointerdown", "pointermove"]) live.addEventListener(move, pointAtChart);
  live.addEventListener("keydown", stepAlongChart);
}

// Browsers give a position only to pages on HTTPS or on this machine.
const button = document.getElementById("locate");
if (button && isSecureContext && navigator.geolocation) {
  button.hidden = false;
  button.addEventListener("click", () => locate(button));
}
