// When a session ends while a page is open, go to the sign-in page and come back afterwards.
(() => {
  const send = window.fetch;
  window.fetch = async (...given) => {
    const response = await send(...given);
    if (response.status !== 401) return response;
    location.assign(`/sign-in?${new URLSearchParams({ next: location.pathname + location.search })}`);
    // The page is being left, and its caller would only report a fault.
    return new Promise(() => {});
  };
})();
