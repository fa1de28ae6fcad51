// The Explore page: a zoom, a click or a dragged line becomes a value of the page's controls.
(() => {
  const clientside = (window.dash_clientside ??= {});
  const gaitcore = (clientside.gaitcore ??= {});
  const AROUND_A_STEP_S = 1;

  gaitcore.openExplore = (_id, view) => {
    history.replaceState({}, "", `${location.pathname}?${new URLSearchParams(view)}`);
    gaitcore.follow(view.recording);
    requestAnimationFrame(() => {
      const panel = document.querySelector(".settings-panel > details");
      if (panel && matchMedia("(max-width: 1199px)").matches) panel.open = false;
    });
  };

  gaitcore.explore = (change, click, stepClick, _whole, figure) => {
    const kept = clientside.no_update;
    const set = ({ start = kept, end = kept, moment = kept, tab = kept, dragged = kept }) => [start, end, moment, tab, dragged];
    const rounded = (seconds, digits = 3) => Number(Math.max(seconds, 0).toFixed(digits));
    const cause = clientside.callback_context.triggered[0]?.prop_id;
    if (cause === "explore-whole.n_clicks") return set({ start: "", end: "" });
    if (cause === "explore-signals.clickData") return set({ moment: rounded(click.points[0].x) });
    if (cause === "explore-steps.clickData") {
      const [contact, toeOff] = stepClick.points[0].customdata;
      const [start, end] = [rounded(contact - AROUND_A_STEP_S), rounded(toeOff + AROUND_A_STEP_S)];
      return set({ start, end, moment: rounded((contact + toeOff) / 2), tab: "signals" });
    }
    const shape = Object.keys(change ?? {})[0]?.match(/^shapes\[(\d+)\]/);
    if (shape) {
      // A line that is taken by one end tilts, and the end that moved is meant.
      const [{ name }, was] = [figure.layout.shapes[shape[1]], figure.layout.meta];
      const ends = ["x0", "x1"].map((end) => change[`${shape[0]}.${end}`]).filter(Number.isFinite);
      const moved = ends.sort((a, b) => Math.abs(b - was[name]) - Math.abs(a - was[name]))[0];
      return set({ dragged: { [name]: moved ?? was[name], at: Date.now() } });
    }
    const range = gaitcore.zoomWindow(change);
    if (range === kept) return set({});
    if (!range) return set({ start: "", end: "" });
    const digits = Math.min(Math.max(Math.ceil(3 - Math.log10(range[1] - range[0])), 0), 7);
    return set({ start: rounded(range[0], digits), end: rounded(range[1], digits) });
  };
})();
