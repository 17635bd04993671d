import { html } from "hono/html";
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
import { destinationOf, field, withDestination } from "./visitors.ts";

export const MIN_PASSWORD = 8;

// deno-fmt-ignore
const emailField = (c: Visitor): Html => html`<label>E-mail
  <input name="email" type="email" value="${field(c, "email")}" required autocomplete="username"></label>`;

// deno-fmt-ignore
const destinationField = (c: Visitor): Html => html`<input type="hidden" name="next" value="${destinationOf(c)}">`;

// deno-fmt-ignore
const passwordField = (label: string, name: string): Html => html`<label>${label}
  <input name="${name}" type="password" required autocomplete="current-password"></label>`;

// deno-fmt-ignore
const newPasswordField = (label: string): Html => html`<label>${label}
  <input name="password" type="password" required minlength="${MIN_PASSWORD}" autocomplete="new-password">
  <small>At least ${MIN_PASSWORD} characters. A few words are good.</small></label>`;

// deno-fmt-ignore
export function loginPage(c: Visitor, problem?: Problem): Page {
  return page(c, "Log in", html`
    <p class="soft">Air, fuel and fire risk from your sensors in the woods.</p>
    ${problemNotice(problem)}
    <div class="card">
      ${form(c, "/login", html`
        ${destinationField(c)}${emailField(c)}${passwordField("Password", "password")}
        <button>Log in</button>`)}
    </div>
    <a class="button plain" href="${withDestination("/register", destinationOf(c))}">Register with a claim code</a>
    <p class="soft">Forgot your password? Ask whoever runs this monitor for a reset link.</p>`, problem?.status);
}

// deno-fmt-ignore
export function registerPage(c: Visitor, problem?: Problem): Page {
  return page(c, "Register", html`
    ${problemNotice(problem)}
    <div class="card">
      ${form(c, "/register", html`
        ${destinationField(c)}${emailField(c)}${newPasswordField("Password")}${claimCodeField(field(c, "code"))}
        <button>Register</button>`)}
    </div>
    <a class="button plain" href="${withDestination("/login", destinationOf(c))}">I already have an account</a>`, problem?.status);
}

// deno-fmt-ignore
export function accountPage(c: Visitor, problem?: Problem): Page {
  const changed = c.req.query("done") === "password";
  return page(c, "Account", html`
    <p class="soft">${c.var.person!.email}</p>
    ${changed && doneNotice("Your password is changed, and you are logged out everywhere else.")}
    ${problemNotice(problem)}
    <div class="card">
      <h2>Change password</h2>
      ${form(c, "/account/password", html`
        ${passwordField("Current password", "current")}${newPasswordField("New password")}
        <button>Change password</button>`)}
    </div>
    ${form(c, "/logout", html`<button class="plain">Log out</button>`)}`, problem?.status);
}

// deno-fmt-ignore
export function resetPage(c: Visitor, email: string, token: string, problem?: Problem): Page {
  return page(c, "Choose a new password", html`
    <p class="soft">For ${email}</p>
    ${problemNotice(problem)}
    <div class="card">
      ${form(c, "/reset", html`
        <input type="hidden" name="token" value="${token}">${newPasswordField("New password")}
        <button>Save and log in</button>`)}
    </div>`, problem?.status);
}
