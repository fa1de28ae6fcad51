// Every request to the server passes through here, so that on any page a failure is said, a second click does
// nothing, and a tab acts only as the user whose name it shows.
(() => {
  const gaitcore = ((window.dash_clientside ??= {}).gaitcore ??= {});
  const ACTIONS = ".mantine-Button-root[id], .mantine-ActionIcon-root[id]:not(#theme), button[id]:not([class*=mantine-])";
  const SHOWN = ["children", "figure", "rowData"];
  const SETTLED_MS = 450;
  const SLOW_MS = 400;
  const FOLLOW_UP_MS = 3000;
  const UNREACHED = "Gaitcore did not answer. Check the connection.";
  const send = window.fetch;
  const noUpdate = () => new Response(null, { status: 204 });
  // The page is being left, and its caller would only report a fault.
  const leaving = () => new Promise(() => {});

  const asShownUser = async (resource, options = {}) => {
    const headers = new Headers(options.headers ?? resource.headers);
    const user = document.querySelector("[data-user]")?.dataset.user;
    if (user) headers.set("X-Gaitcore-User", user);
    const response = await send(resource, { ...options, headers });
    if (response.status === 401) {
      location.assign(`/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}`);
      return leaving();
    }
    const actual = response.headers.get("X-Gaitcore-User");
    if (!user || !actual || actual === user) return response;
    location.reload();
    return leaving();
  };
  // Links and forms carry no header, so a tab also asks whenever it is come back to.
  addEventListener("focus", () => {
    if (document.querySelector("[data-user]")) asShownUser("/_dash-layout", { method: "HEAD" }).catch(() => {});
  });

  // A redraw that failed waits here, by its outputs, to be tried again. An action is never repeated unasked.
  const waiting = new Map();
  let banner = null;
  const tryAgain = () => {
    banner?.remove();
    for (const resume of [...waiting.values()]) resume(true);
  };
  addEventListener("online", () => waiting.size && tryAgain());

  const say = (message) => {
    banner?.remove();
    const button = gaitcore.element("button", { onclick: tryAgain }, waiting.size ? "Try again" : "Close");
    banner = gaitcore.element("div", { className: "failure", role: "alert" }, message, button);
    document.body.append(banner);
  };

  const elementOf = (id) => document.getElementById(typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));

  // A field tells Dash its value a moment after the key, and on a busy computer Enter or a click comes sooner.
  const typedIn = new WeakSet();
  let keys = 0;
  addEventListener("input", (event) => typedIn.add(event.target) && keys++, true);
  const asTyped = (asked) => {
    for (const each of (asked.state ?? []).flat()) {
      const field = each.property === "value" && elementOf(each.id);
      if (!typedIn.has(field) || field.value === String(each.value ?? "")) continue;
      if (field.matches(".mantine-TextInput-input, .mantine-Textarea-input")) each.value = field.value;
      else if (field.matches(".mantine-NumberInput-input") && !isNaN(field.value)) each.value = field.value && Number(field.value);
    }
    return JSON.stringify(asked);
  };

  const markStale = ({ outputs }, stale) => {
    for (const { id, property } of [outputs ?? []].flat(2)) {
      if (SHOWN.includes(property?.split("@")[0])) elementOf(id)?.toggleAttribute("data-stale", stale);
    }
  };

  const reasonOf = async (response) => (await response?.json().catch(() => null))?.error ?? UNREACHED;

  let underWay = 0;
  let clicksUnderWay = 0;
  let endedAt = 0;
  let clickEndedAt = 0;
  let slowTimer = null;

  // A new address is much work for the browser, which would slow a server on the same computer. So it waits for a
  // quick answer or the user's next act, and is dropped if they have left the page.
  let held = null;
  gaitcore.releaseAddress = () => {
    if (held?.from === location.href) history[held.how]({}, "", held.url);
    held = null;
  };
  gaitcore.setAddress = (how, url) => {
    gaitcore.releaseAddress();
    held = { how, url, from: location.href };
    if (!underWay || document.body.matches(".slow")) gaitcore.releaseAddress();
  };
  for (const type of ["click", "keydown"]) addEventListener(type, gaitcore.releaseAddress, true);

  // Not a delay in CSS, for which the browser would paint the page anew at every request, however quick.
  const markSlow = (slow) => {
    document.body.classList.toggle("slow", slow);
    gaitcore.releaseAddress();
  };
  const countUnderWay = (change) => {
    if (!underWay) slowTimer = setTimeout(markSlow, SLOW_MS, true);
    if ((underWay += change)) return;
    clearTimeout(slowTimer);
    markSlow(false);
  };

  // A redraw holds what its fields held when it was asked for, and would wipe out whatever was typed since.
  const redraw = async (resource, options, asked) => {
    const keysBefore = keys;
    const response = await asShownUser(resource, options);
    if (keys === keysBefore || response.status !== 200) return response;
    const [before, body] = [JSON.stringify(asked), asTyped(asked)];
    return body === before ? response : redraw(resource, { ...options, body }, asked);
  };

  const callback = async (resource, options) => {
    const asked = JSON.parse(options.body);
    const causedBy = (property) => asked.changedPropIds.some((each) => each.endsWith(property));
    const [isAction, isPoll] = [causedBy(".n_clicks") || causedBy(".n_submit"), causedBy(".n_intervals")];
    const key = JSON.stringify([asked.output, asked.outputs]);
    waiting.get(key)?.(false);

    if (!isPoll) countUnderWay(1);
    clicksUnderWay += isAction;
    const sent = isAction ? asShownUser(resource, { ...options, body: asTyped(asked) }) : redraw(resource, options, asked);
    const response = await sent.catch(() => null);
    if (!isPoll) countUnderWay(-1);
    clicksUnderWay -= isAction;
    if (!isPoll) endedAt = Date.now();
    if (isAction) clickEndedAt = Date.now();

    if (response?.ok) {
      const failed = response.headers.has("X-Gaitcore-Failed");
      if (failed ? !isAction : response.status === 200) markStale(asked, failed);
      if (isAction || banner?.dataset.about === key) tryAgain();
      return response;
    }
    const reason = await reasonOf(response);
    if (isAction) {
      say(`That did not go through. ${reason}`);
      return noUpdate();
    }
    markStale(asked, true);
    const resumed = new Promise((resume) => waiting.set(key, (again) => waiting.delete(key) && resume(again)));
    say(`This page is not up to date. ${reason}`);
    banner.dataset.about = key;
    return (await resumed) ? callback(resource, options) : noUpdate();
  };

  window.fetch = (resource, options) =>
    (String(resource).includes("/_dash-update-component") ? callback : asShownUser)(resource, options);

  // Until a click has had its effect, its button is deaf and its place on the screen is covered, since another
  // row's button may slide there.
  const pressed = new Set();
  const once = (event) => {
    const button = event.target.closest?.(ACTIONS);
    if (!button || (event.isTrusted && button.closest(".asks-first"))) return;
    if (pressed.has(button) && (clicksUnderWay || underWay || Date.now() - button.pressedAt < SETTLED_MS)) {
      event.preventDefault();
      return event.stopImmediatePropagation();
    }
    const shield = gaitcore.element("div", { className: "click-shield" });
    const { left, top, width, height } = button.getBoundingClientRect();
    shield.style.cssText = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`;
    if (event.detail) document.body.append(shield);
    pressed.add(button);
    button.pressedAt = clickEndedAt = Date.now();
    const watch = setInterval(() => {
      const quiet = !underWay && Date.now() - Math.max(endedAt, clickEndedAt) > SETTLED_MS;
      if (clicksUnderWay || !(quiet || Date.now() - clickEndedAt > FOLLOW_UP_MS)) return;
      clearInterval(watch);
      shield.remove();
      pressed.delete(button);
    }, 50);
  };
  addEventListener("click", once, true);

  // Enter again, with no other key between, is a second click too.
  let entered = null;
  const enterOnce = (event) => {
    const isEnter = event.key === "Enter" && event.target.matches?.("input");
    const isBusy = () => clicksUnderWay || Date.now() - Math.max(entered.at, clickEndedAt) < SETTLED_MS;
    if (isEnter && entered?.field === event.target && isBusy()) {
      event.preventDefault();
      return event.stopImmediatePropagation();
    }
    entered = isEnter ? { field: event.target, at: Date.now() } : null;
  };
  addEventListener("keydown", enterOnce, true);
  addEventListener("input", (event) => event.isTrusted && (entered = null), true);
})();
