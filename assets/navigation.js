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
    for (const name of ["athlete", "start_s", "end_s", "trials", "moment_s", "zoom", "channels"]) query.delete(name);
    gaitcore.open(`${location.pathname}?${query}`);
  };

  gaitcore.follow = (chosen) => clientside.set_props("chosen-recording", { data: chosen });

  gaitcore.navigationLinks = (followed, _path, menuIsOpen) => {
    const athlete = location.pathname.match(/^\/athletes\/(\w+)/)?.[1];
    if (athlete && followed?.athlete !== athlete) gaitcore.follow({ athlete });
    const query = athlete ? { athlete } : typeof followed === "string" ? { recording: followed } : followed;
    for (const link of document.querySelectorAll(".menu a")) {
      const search = link.matches(".follows") && query ? `?${new URLSearchParams(query)}` : "";
      link.setAttribute("href", link.pathname + search);
      link.setAttribute("aria-current", link.pathname === (athlete ? "/" : location.pathname) ? "page" : "false");
    }
    return menuIsOpen ? false : clientside.no_update;
  };

  addEventListener("click", (event) => {
    const link = event.target.closest?.(".menu a");
    if (!link || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    gaitcore.open(link.href);
    clientside.set_props("burger", { opened: false });
  });

  gaitcore.openDialog = (clicks) => (clicks ? true : clientside.no_update);

  gaitcore.toggleMenu = (opened, navbar) => ({ ...navbar, collapsed: { mobile: !opened } });
})();
