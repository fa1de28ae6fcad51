// The controls of the team, athlete and fatigue pages live in the URL, so a reload or a pasted link restores them.
(() => {
  const clientside = (window.dash_clientside ??= {});
  const gaitcore = (clientside.gaitcore ??= {});
  const UNSAID = { page: 1, units: "n", sort: "attention", hide_name: "no" };

  gaitcore.keepInUrl = (_values, previous) => {
    const view = { ...previous };
    const controls = clientside.callback_context.inputs_list[0];
    for (const { id, value } of controls) {
      if (value === null || value === undefined || value === "" || value === UNSAID[id.name]) delete view[id.name];
      else view[id.name] = value;
    }
    const others = ({ page, hide_name, measure, ...rest }) => JSON.stringify(Object.entries(rest).sort());
    if (view.page && others(view) !== others(previous)) {
      delete view.page;
      clientside.set_props(controls.find(({ id }) => id.name === "page").id, { value: 1 });
    }
    const query = String(new URLSearchParams(view));
    const same = query === String(new URLSearchParams(previous));
    // The view may hold a control's value already, if view.js sent it ahead.
    if (!same || clientside.callback_context.triggered_id) gaitcore.setAddress("replaceState", location.pathname + (query && `?${query}`));
    return same ? clientside.no_update : view;
  };

  gaitcore.sortTeam = () => {
    const { triggered, triggered_id } = clientside.callback_context;
    return triggered[0]?.value ? triggered_id.order : clientside.no_update;
  };
})();
