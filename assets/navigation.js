// Moving between pages.
(() => {
  const clientside = (window.dash_clientside ??= {});
  const gaitcore = (clientside.gaitcore ??= {});
  const here = () => location.pathname + location.search;

  // Dash's router redraws only for an address that differs from the last one it saw, and it does not see
  // the addresses that view.js writes. So going back to the one it saw needs a push.
  let routed = here();
  const redrawIfMissed = () => {
    if (here() === routed) clientside.set_props("_pages_location", { search: location.search });
    routed = here();
  };
  addEventListener("popstate", redrawIfMissed);
  addEventListener("_dashprivate_pushstate", redrawIfMissed);

  gaitcore.open = (url) => {
    history.pushState({}, "", url);
    dispatchEvent(new PopStateEvent("popstate"));
    scrollTo(0, 0);
  };

  gaitcore.goTo = (target) => {
    if (target) gaitcore.open(target.url);
  };

  gaitcore.openRecording = (recording) => {
    const query = new URLSearchParams(location.search);
    if (!recording || recording === query.get("recording")) return;
    query.set("recording", recording);
    query.delete("start_s");
    query.delete("end_s");
    gaitcore.open(`${location.pathname}?${query}`);
  };

  gaitcore.navigationLinks = (recording, path, links) => [
    links.map((link) => (link.follows && recording ? `${link.path}?${new URLSearchParams({ recording })}` : link.path)),
    links.map((link) => link.path === (location.pathname.startsWith("/athletes/") ? "/" : location.pathname)),
    false,
  ];

  gaitcore.openDialog = (clicks) => (clicks ? true : clientside.no_update);

  gaitcore.toggleMenu = (opened, navbar) => ({ ...navbar, collapsed: { mobile: !opened } });
})();
