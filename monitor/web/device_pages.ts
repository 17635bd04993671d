import { html } from "hono/html";
import type { ClaimedDevice, Place, Position } from "../storage/devices.ts";
import type { Clock } from "./clock.ts";
import { placeInWords } from "./degrees.ts";
import {
  claimCodeField,
  doneNotice,
  form,
  type Html,
  type Page,
  page,
  type Problem,
  problemNotice,
} from "./layout.ts";
import type { Visitor } from "./site.ts";
import { field } from "./visitors.ts";

export const MAX_LABEL = 60;

/** A part of a page that its script fetches again from `url` whenever `tag` has changed. */
export interface Live {
  url: string;
  tag: string;
  render(): Promise<Html>;
}

export interface Settings {
  position?: Position;
  /** Whether the device stood elsewhere before `position`. */
  hasMoved: boolean;
  /** How many other people have the device. */
  others: number;
  clock: Clock;
}

// deno-fmt-ignore
async function liveArea({ url, tag, render }: Live): Promise<Html> {
  return html`
    <p id="offline" class="notice warning" role="status" hidden>No connection. What you see may be out of date.</p>
    <div data-live="${url}" data-tag="${tag}">${await render()}</div>`;
}

// deno-fmt-ignore
export async function homePage(c: Visitor, live: Live, removed: ClaimedDevice[], problem?: Problem): Promise<Response> {
  const putBack = ({ id, label }: ClaimedDevice): Html =>
    form(c, `/devices/${id}/put-back`, html`<button class="plain">Put back ${label}</button>`);
  const justRemoved = removed.find(({ id }) => String(id) === c.req.query("removed"));
  const earlier = removed.filter((device) => device !== justRemoved);
  return page(c, "Your devices", html`
    ${problemNotice(problem)}
    ${justRemoved && html`<div class="notice" role="status">${justRemoved.label} is removed. ${putBack(justRemoved)}</div>`}
    ${await liveArea(live)}
    <details class="card" ${problem && "open"}>
      <summary>Add a device</summary>
      ${form(c, "/claim", html`${claimCodeField(field(c, "code"))}<button>Add device</button>`)}
    </details>
    ${earlier.length > 0 && html`<details class="card"><summary>Removed devices</summary>${earlier.map(putBack)}</details>`}`,
    problem?.status);
}

// deno-fmt-ignore
export async function devicePage(c: Visitor, device: ClaimedDevice, live: Live, place?: Place): Promise<Response> {
  return page(c, device.label, html`
    ${device.label !== device.name && html`<p class="soft">${device.name}</p>`}
    ${c.req.query("done") === "position" && doneNotice("The position is saved.")}
    ${c.req.query("done") === "name" && doneNotice("The name is saved.")}
    ${await liveArea(live)}
    <a class="card" href="/devices/${device.id}/settings">
      <h2>Name, position and sharing</h2>
      <span class="soft">${place ? placeInWords(place) : "No position is set, so rain cannot be looked up."}</span>
    </a>
    <a class="button plain" href="/devices/${device.id}/risk.csv">Download all readings (CSV)</a>`);
}

/** What a form that came back held, or else what is stored. */
const typed = (c: Visitor, name: string, stored = ""): string => c.var.form?.get(name) ?? stored;

// deno-fmt-ignore
export function settingsPage(c: Visitor, device: ClaimedDevice, settings: Settings, problem?: Problem): Page {
  const { position, others } = settings;
  const sharers = others === 0 ? "Nobody else has" : others === 1 ? "One other person has" : `${others} other people have`;
  return page(c, device.label, html`
    ${problemNotice(problem)}
    <section class="card">
      ${form(c, `/devices/${device.id}/name`, html`
        <label>Your name for it
          <input name="name" value="${typed(c, "name", device.label === device.name ? "" : device.label)}"
            maxlength="${MAX_LABEL}" autocomplete="off">
          <small>Only you see it. Left empty, it is ${device.name}.</small></label>
        <button>Save name</button>`)}
    </section>
    <section class="card">
      <h2>Position</h2>
      ${form(c, `/devices/${device.id}/position`, html`
        <button type="button" id="locate" class="plain" hidden>Use this phone's position</button>
        <p id="located" class="soft" role="status"></p>
        <label>Latitude
          <input name="latitude" value="${typed(c, "latitude", position?.latitude.toFixed(5))}" autocomplete="off">
          <small>Such as 53.4012, or 33.9 S. Or paste both numbers here: 53.4, −117.6.</small></label>
        <label>Longitude
          <input name="longitude" value="${typed(c, "longitude", position?.longitude.toFixed(5))}" autocomplete="off">
          <small>Such as −117.58, or 117.58 W.</small></label>
        ${sinceField(c, settings)}
        <button>Save position</button>`)}
    </section>
    <section class="card">
      <h2>Sharing</h2>
      <p>${sharers} this device. Anyone with its claim code can add it, see it and move it.</p>
      <a class="button plain" href="/devices/${device.id}/remove">Remove from my devices</a>
    </section>
    <a class="button plain" href="/devices/${device.id}">Back to the readings</a>`, problem?.status);
}

// deno-fmt-ignore
function sinceField(c: Visitor, { position, hasMoved, clock }: Settings): Html {
  if (!position) return html``;
  const choice = (value: string, title: string, effect: string): Html => html`<label class="choice">
    <input type="radio" name="since" value="${value}" ${typed(c, "since", "now") === value && "checked"}>
    <span>${title}<small>${effect}</small></span></label>`;
  return html`<fieldset><legend>Since when has it stood there?</legend>
    ${choice("now", "From now: it was moved", "Earlier readings keep the rain of the old place.")}
    ${hasMoved && choice("last", `Since the move of ${clock.when(position.since)}`, "Corrects the rain and risk since then.")}
    ${choice("always", "Always: the position was wrong", "Corrects the rain and risk of all readings.")}
  </fieldset>`;
}

// deno-fmt-ignore
export function removalPage(c: Visitor, device: ClaimedDevice): Page {
  return page(c, `Remove ${device.label}?`, html`
    <p>It leaves your list. Its readings are kept, and you can put it back until it gets a new claim code.</p>
    ${form(c, `/devices/${device.id}/remove`, html`<button>Remove it</button>`)}
    <a class="button plain" href="/devices/${device.id}">Keep it</a>`);
}
