// The view of an analysis page: its controls, the URL, the zoom and the selected step.
(() => {
  const clientside = (window.dash_clientside ??= {});
  const gaitcore = (clientside.gaitcore ??= {});
  const ONE_HISTORY_ENTRY_MS = 1000;
  const OFF_SCREEN_WAIT_MS = 350;
  const blank = (value) => value === null || value === undefined || value === "";
  const refused = new Set();
  let changedAt = 0;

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

  gaitcore.composeView = (_values, _ticks, page, previous) => {
    const controls = clientside.callback_context.inputs_list.slice(0, 2).flat();
    const view = { recording: page.recording };
    for (const { id, value } of controls) {
      if (!blank(value) && value !== page.defaults[id.name]) view[id.name] = value;
    }
    const valid = controls.map((control) => allowed(control, page.ranges[control.id.name])).every(Boolean);
    if (previous && (!valid || JSON.stringify(view) === JSON.stringify(previous))) return clientside.no_update;

    const isNewEntry = previous && Date.now() - changedAt > ONE_HISTORY_ENTRY_MS;
    history[isNewEntry ? "pushState" : "replaceState"]({}, "", `${location.pathname}?${new URLSearchParams(view)}`);
    changedAt = previous ? Date.now() : 0;
    if (!previous) {
      clientside.set_props("chosen-recording", { data: page.recording });
      if (matchMedia("(max-width: 1199px)").matches) {
        requestAnimationFrame(() => document.querySelector(".settings-panel > details")?.removeAttribute("open"));
      }
    }
    return view;
  };

  gaitcore.resetView = (_clicks, valueIds, tickIds, page) => {
    for (const id of valueIds) clientside.set_props(id, { value: page.defaults[id.name] ?? "" });
    for (const id of tickIds) clientside.set_props(id, { checked: page.defaults[id.name] });
  };

  // Drawing every plot at once would hold up the few that can be seen. So the others wait for a pause or a scroll.
  let waiting = [];
  let pause;
  const drawWaiting = () => {
    for (const draw of waiting.splice(0)) draw();
    delete document.body.dataset.dashIsLoading;
  };
  addEventListener("scroll", drawWaiting, { passive: true });

  const onScreen = (id) => {
    const box = document.getElementById(id)?.getBoundingClientRect();
    return box?.width > 0 && box.top < innerHeight && box.bottom >= 0;
  };

  // Returns the link that saves this view's settings.
  gaitcore.drawParts = (view, _revision, page) => {
    if (!view) return clientside.no_update;
    const address = location.pathname;
    clearTimeout(pause);
    waiting = [];
    for (const [turn, outputs] of Object.entries(page.parts)) {
      const stillHere = () => location.pathname === address && location.search.includes(view.recording);
      const draw = () => stillHere() && clientside.set_props(turn, { data: { ...view, _at: Date.now() } });
      if (outputs.some(onScreen)) draw();
      else waiting.push(draw);
    }
    document.body.dataset.dashIsLoading = "soon";
    pause = setTimeout(drawWaiting, OFF_SCREEN_WAIT_MS);
    return `/download${address}/${view.recording}/settings.json?${new URLSearchParams(view)}`;
  };

  gaitcore.zoomWindow = (change) => {
    const keys = Object.keys(change ?? {});
    if (keys.some((key) => /^xaxis\d*\.autorange$/.test(key))) return null;
    const key = keys.find((key) => /^xaxis\d*\.range(\[0\])?$/.test(key));
    if (!key) return clientside.no_update;
    return key.endsWith("]") ? [change[key], change[key.replace("[0]", "[1]")]] : change[key];
  };

  gaitcore.selectStep = (click, rows) => {
    const fromTable = clientside.callback_context.triggered[0].prop_id.endsWith("selectedRows");
    if (!fromTable) return click?.points[0].x ?? clientside.no_update;
    return rows?.length ? (rows[0].contact_s + rows[0].toe_off_s) / 2 : clientside.no_update;
  };
})();
