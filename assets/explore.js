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
    return true;
  };

  const rounded = (seconds, digits = 3) => Number(Math.max(seconds, 0).toFixed(digits));
  const WHOLE = { start: "", end: "" };

  const atStep = ([contact, toeOff]) => ({
    start: rounded(contact - AROUND_A_STEP_S),
    end: rounded(toeOff + AROUND_A_STEP_S),
    moment: rounded((contact + toeOff) / 2),
    tab: "signals",
  });

  const zoomedOrDragged = (change, { shapes, meta: was }) => {
    const shape = Object.keys(change ?? {})[0]?.match(/^shapes\[(\d+)\]/);
    if (shape) {
      // A line that is taken by one end tilts, and the end that moved is meant.
      const { name } = shapes[shape[1]];
      const ends = ["x0", "x1"].map((end) => change[`${shape[0]}.${end}`]).filter(Number.isFinite);
      const moved = ends.sort((a, b) => Math.abs(b - was[name]) - Math.abs(a - was[name]))[0];
      return { dragged: { [name]: moved ?? was[name], at: Date.now() } };
    }
    const range = gaitcore.zoomWindow(change);
    if (!Array.isArray(range)) return range ? {} : WHOLE;
    const digits = Math.min(Math.max(Math.ceil(3 - Math.log10(range[1] - range[0])), 0), 7);
    return { start: rounded(range[0], digits), end: rounded(range[1], digits) };
  };

  // A double click is a click and a zoom at once.
  gaitcore.explore = (change, click, stepClick, _whole, figure) => {
    const effects = {
      "explore-whole.n_clicks": () => WHOLE,
      "explore-signals.clickData": () => click && { moment: rounded(click.points[0].x) },
      "explore-steps.clickData": () => stepClick && atStep(stepClick.points[0].customdata),
      "explore-signals.relayoutData": () => zoomedOrDragged(change, figure.layout),
    };
    const set = Object.assign({}, ...clientside.callback_context.triggered.map(({ prop_id }) => effects[prop_id]?.()));
    const values = ["start", "end", "moment", "tab", "dragged"].map((name) => set[name] ?? clientside.no_update);
    // The graphs' events are cleared, since one that equals the last is not passed on.
    return [...values, null, null, null];
  };
})();
