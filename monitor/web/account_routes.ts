import type { Hono } from "hono";
import { type Person, tidyEmail } from "../storage/people.ts";
import { accountPage, loginPage, MIN_PASSWORD, registerPage, resetPage } from "./account_pages.ts";
import { messagePage, type Page, type Problem } from "./layout.ts";
import { RateLimit } from "./rate_limit.ts";
import type { Site, Visit, Visitor } from "./site.ts";
import { attempt, destinationOf, field, setToken, toLogin, visitorNetwork } from "./visitors.ts";

const MAX_PASSWORD = 256;
const MAX_EMAIL = 254;

function passwordProblem(password: string): Problem | undefined {
  const { length } = [...password];
  if (length >= MIN_PASSWORD && length <= MAX_PASSWORD) return undefined;
  return {
    status: 400,
    text: `A password needs ${MIN_PASSWORD} to ${MAX_PASSWORD} characters; this has ${length}.`,
  };
}

function emailProblem(email: string): Problem | undefined {
  if (email.length > MAX_EMAIL) {
    return {
      status: 400,
      text: `An e-mail address can have ${MAX_EMAIL} characters; this has ${email.length}.`,
    };
  }
  if (/^[^@\s\p{C}]+@[^@\s\p{C}]+$/u.test(email)) return undefined;
  return { status: 400, text: "That is not an e-mail address, such as name@example.org." };
}

export function addAccountRoutes(app: Hono<Visit>, site: Site): void {
  const { people, passwords } = site;
  // The tight limit is on an account from one network, so a stranger cannot cheaply lock its owner out.
  const byPair = new RateLimit({ tries: 10, minutes: 15 });
  const byNetwork = new RateLimit({ tries: 50, minutes: 15 });
  const byAccount = new RateLimit({ tries: 100, minutes: 60 });
  const registrations = new RateLimit({ tries: 10, minutes: 15 });

  function logIn(c: Visitor, person: Person, destination: string): Response {
    people.endSession(c.var.token);
    setToken(c, site, people.startSession(person.id));
    return c.redirect(destination, 303);
  }

  /** The password may have been changed while a hash was being worked out. */
  const isUnchanged = (person: Person): boolean =>
    people.byEmail(person.email)?.passwordHash === person.passwordHash;

  async function authenticate(
    c: Visitor,
    email: string,
    password: string,
    wrong: string,
  ): Promise<Person | Problem> {
    const network = visitorNetwork(c, site);
    const { refusal, refund } = attempt(c, site, [byPair, `${network} ${email}`], [byNetwork, network], [
      byAccount,
      email,
    ]);
    if (refusal) return { status: 429, text: refusal };
    const person = people.byEmail(email);
    const matches = await passwords.matches(password, person?.passwordHash);
    if (!person || !matches || !isUnchanged(person)) return { status: 401, text: wrong };
    refund();
    return person;
  }

  app.get("/login", (c) => c.var.person ? c.redirect(destinationOf(c), 303) : loginPage(c));
  app.post("/login", async (c) => {
    const wrong = "The e-mail or the password is wrong.";
    const found = await authenticate(c, tidyEmail(field(c, "email")), field(c, "password"), wrong);
    return "id" in found ? logIn(c, found, destinationOf(c)) : loginPage(c, found);
  });

  app.post("/logout", (c) => {
    people.endSession(c.var.token);
    setToken(c, site);
    return c.redirect("/login", 303);
  });

  app.get("/register", (c) => c.var.person ? c.redirect(destinationOf(c), 303) : registerPage(c));
  app.post("/register", async (c) => {
    const email = tidyEmail(field(c, "email")), password = field(c, "password");
    const problem = emailProblem(email) ?? passwordProblem(password);
    if (problem) return registerPage(c, problem);
    // Successes count too: else one code could make accounts without end.
    const { refusal } = attempt(c, site, [registrations, visitorNetwork(c, site)]);
    if (refusal) return registerPage(c, { status: 429, text: refusal });
    const person = people.register(email, await passwords.hash(password), field(c, "code"));
    if (person) return logIn(c, person, destinationOf(c));
    const text =
      "Could not register. Check the claim code; if you already have an account, log in and add it there.";
    return registerPage(c, { status: 400, text });
  });

  const deadLink = (c: Visitor): Page =>
    messagePage(c, 410, "This link no longer works", "Ask whoever runs this monitor for a new one.");

  app.get("/reset", (c) => {
    const token = c.req.query("token") ?? "", person = people.byResetToken(token);
    return person ? resetPage(c, person.email, token) : deadLink(c);
  });
  app.post("/reset", async (c) => {
    const token = field(c, "token"), person = people.byResetToken(token);
    if (!person) return deadLink(c);
    const problem = passwordProblem(field(c, "password"));
    if (problem) return resetPage(c, person.email, token, problem);
    const hash = await passwords.hash(field(c, "password"));
    if (!people.byResetToken(token)) return deadLink(c);
    people.setPassword(person.id, hash);
    return logIn(c, person, "/");
  });

  app.get("/account", (c) => c.var.person ? accountPage(c) : toLogin(c));
  app.post("/account/password", async (c) => {
    if (!c.var.person) return c.redirect("/login", 303);
    const found = passwordProblem(field(c, "password")) ??
      await authenticate(c, c.var.person.email, field(c, "current"), "The current password is wrong.");
    if (!("id" in found)) return accountPage(c, found);
    const hash = await passwords.hash(field(c, "password"));
    if (!isUnchanged(found)) return c.redirect("/login", 303);
    people.setPassword(found.id, hash);
    return logIn(c, found, "/account?done=password");
  });
}
