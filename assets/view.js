// The view of an analysis page: its controls, the URL, the zoom and the selected step.
(() => {
  const clientside = (window.dash_clientside ??= {});
  const gaitcore = (clientside.gaitcore ??= {});
  const ONE_HISTORY_ENTRY_MS = 1000;
  const UNDER_PLOT_PX = 14;
  const blank = (value) => value === null || value === undefined || value === "";
  const refused = new Set();
  let [changedAt, addressed] = [0, null];

  // However slow, a spell of typing in one field, or in both of a range, is one entry in the history.
  const TYPED = "input:not([type=checkbox], [type=radio])";
  let [spell, unwritten, written] = [null, null, null];
  const groupOf = (target) => (target.matches?.(TYPED) ? (target.closest(".inline-fields") ?? target) : null);
  const noteTyping = ({ type, target, key }) => {
    const group = groupOf(target);
    if (group !== spell?.group || key === "Enter") spell = group && { group };
    if (type === "input" || (type === "click" && target.closest?.("button"))) unwritten = spell;
  };
  for (const type of ["input", "focusin", "click", "keyup"]) addEventListener(type, noteTyping, true);

  // A number that is out of range, perhaps only half typed, is marked and leaves the result as it is.
  const allowed = (control, range) => {
    const [low, high, text] = range ?? [null, null];
    const { value } = control;
    const wrong = typeof value === "number" && ((low !== null && value < low) || (high !== null && value > high));
    const key = JSON.stringify(control.id);
    if (wrong || refused.has(key)) clientside.set_props(control.id, { error: wrong ? `Must be ${text}` : null });
    refused[wrong ? "add" : "delete"](key);
    return !wrong;
  };

  const sorted = (view) => JSON.stringify(view, Object.keys(view).sort());

  const writeAddress = (how, view, page) => {
    addressed = sorted(view);
    const places = [...new URLSearchParams(location.search)].filter(([name]) => Object.values(page.places).includes(name));
    gaitcore.setAddress(how, `${location.pathname}?${new URLSearchParams([...Object.entries(view), ...places])}`);
  };

  gaitcore.composeView = (_values, _ticks, page, previous) => {
    const controls = clientside.callback_context.inputs_list.slice(0, 2).flat();
    const view = { recording: page.recording };
    for (const { id, value } of controls) {
      if (!blank(value) && String(value) !== String(page.defaults[id.name])) view[id.name] = value;
    }
    const valid = controls.map((control) => allowed(control, page.ranges[control.id.name])).every(Boolean);
    if (valid && sorted(view) !== addressed) {
      const goesOn = (unwritten && unwritten === written) || Date.now() - changedAt < ONE_HISTORY_ENTRY_MS;
      writeAddress(goesOn ? "replaceState" : "pushState", view, page);
      [changedAt, written, unwritten] = [Date.now(), unwritten ?? (goesOn ? written : null), null];
    }
    return valid && sorted(view) !== sorted(previous) ? view : clientside.no_update;
  };

  // A control takes several turns to reach its view through Dash. One that is marked `at-once` puts a plain value
  // there itself, so the server works meanwhile. Anything else, and the address, is left to the usual way.
  const sendAtOnce = (field, value) => {
    if (!field?.closest(".at-once") || refused.size) return;
    const propsOf = (id) => window.dash_component_api.getLayout(id)?.props;
    const id = JSON.parse(field.id);
    const { min, max } = propsOf(id);
    if (value !== "" && (value < min || value > max)) return;
    const [store, defaults] =
      id.type === "url-value" ? [{ type: "url-view", page: id.page }, {}] : [`${id.page}-view`, propsOf(`${id.page}-page`).data.defaults];
    const view = { ...propsOf(store).data, [id.name]: value };
    if (value === "" || value === defaults[id.name]) delete view[id.name];
    clientside.set_props(store, { data: view });
  };
  addEventListener("input", ({ target }) => {
    const value = target.value && Number(target.value);
    if (target.matches(".mantine-NumberInput-input") && String(value) === target.value) sendAtOnce(target, value);
  });
  const choose = ({ target }) => {
    const option = target.closest?.(".mantine-Select-option:not([data-checked])");
    if (option) sendAtOnce(document.querySelector("input[data-expanded]"), option.getAttribute("value"));
  };
  addEventListener("click", choose, true);

  gaitcore.keepPlace = (value, page) => {
    gaitcore.releaseAddress();
    const query = new URLSearchParams(location.search);
    const name = page.places[clientside.callback_context.triggered[0]?.prop_id];
    if (!name) return;
    query[blank(value) ? "delete" : "set"](name, blank(value) ? undefined : value);
    history.replaceState({}, "", `${location.pathname}?${query}`);
  };

  gaitcore.wholeRecording = () => ["", ""];

  gaitcore.resetView = (_clicks, valueIds, tickIds, page) => {
    for (const id of valueIds) clientside.set_props(id, { value: page.defaults[id.name] ?? "" });
    for (const id of tickIds) clientside.set_props(id, { checked: page.defaults[id.name] });
  };

  // A fitted plot gets the room that the answer leaves on the first screen.
  const fit = () => {
    const body = document.querySelector(".analysis-body");
    if (!body) return;
    const above = Math.round(body.getBoundingClientRect().top + scrollY + UNDER_PLOT_PX);
    body.style.setProperty("--above", `${above}px`);
  };
  const fitting = new ResizeObserver(fit);

  const open = (view, page) => {
    writeAddress("replaceState", view, page);
    changedAt = 0;
    gaitcore.follow(page.recording);
    const start = () => {
      const top = document.querySelector(".analysis-top");
      if (!top) return;
      if (matchMedia("(max-width: 1199px)").matches) document.querySelector(".settings-panel > details").open = false;
      fitting.disconnect();
      fitting.observe(top);
    };
    requestAnimationFrame(start);
  };

  // A part is drawn when its tab is open, or when it lies in none.
  gaitcore.drawParts = (view, tab, _revision, page, begun) => {
    if (!begun) open(view, page);
    for (const [turn, tabs] of Object.entries(page.parts)) {
      if (!tabs.length || tabs.includes(tab)) clientside.set_props(turn, { data: { ...view, _at: Date.now() } });
    }
    return begun ? clientside.no_update : true;
  };

  gaitcore.zoomWindow = (change) => {
    const keys = Object.keys(change ?? {});
    if (keys.some((key) => /^xaxis\d*\.autorange$/.test(key))) return null;
    const key = keys.find((key) => /^xaxis\d*\.range(\[0\])?$/.test(key));
    if (!key) return clientside.no_update;
    return key.endsWith("]") ? [change[key], change[key.replace("[0]", "[1]")]] : change[key];
  };
})();
