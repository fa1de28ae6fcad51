// The moment that the activity page explains: from a click on a plot, or from the table of bouts.
(() => {
  const clientside = (window.dash_clientside ??= {});
  const gaitcore = (clientside.gaitcore ??= {});

  gaitcore.chooseMoment = () => {
    const { prop_id: source, value } = clientside.callback_context.triggered[0];
    const point = value?.points?.[0];
    const row = source.endsWith("selectedRows") ? value?.[0] : null;
    const seconds = row ? (row.start_s + row.end_s) / 2 : (point?.customdata ?? point?.x);
    if (seconds === undefined) return clientside.no_update;
    if (!source.includes("zoomable")) {
      document.getElementById("activity-why").closest("section").scrollIntoView({ block: "nearest" });
    }
    return Math.round(seconds * 100) / 100;
  };
})();
