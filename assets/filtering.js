// The filtering page. Each filter is one text in the view, such as "butterworth cutoff_hz=30 order=4".
(() => {
  const clientside = (window.dash_clientside ??= {});
  const gaitcore = (clientside.gaitcore ??= {});
  const NONE = "none";
  const DROP = "drop-modes";
  const blank = (value) => value === null || value === undefined || value === "";
  const fieldsOf = (method, described) => (Object.hasOwn(described.fields, method) ? described.fields[method] : []);

  const parse = (text, described) => {
    const [method, ...words] = text.trim().split(/\s+/);
    const filter = { ...described.defaults, method };
    for (const [name, value] of words.map((word) => word.split("="))) {
      if (blank(value) || !fieldsOf(method, described).includes(name)) continue;
      if (typeof described.defaults[name] === "boolean") filter[name] = /^(true|1|yes|on)$/i.test(value);
      else filter[name] = name === "modes" ? value : Number(value);
    }
    return filter;
  };

  const compose = (filter, described) => {
    const changed = (name) => !blank(filter[name]) && filter[name] !== described.defaults[name];
    const word = (name) => `${name}=${String(filter[name]).trim().replace(/[\s,]+/g, ",")}`;
    return [filter.method, ...fieldsOf(filter.method, described).filter(changed).map(word)].join(" ");
  };

  // The ticks are the hand-picked modes of the first filter that drops modes. The first tick makes that filter.
  const tick = (texts, ticked, described) => {
    const dropping = texts.findIndex((text) => parse(text, described).method === DROP);
    const at = dropping >= 0 ? dropping : texts.indexOf(NONE);
    if (at < 0) {
      const message = "Four filters are being compared. Remove one, and then tick the modes to drop.";
      const closeButtonProps = { "aria-label": "Close" };
      const shown = { action: "show", id: `full-${Date.now()}`, message, color: "red", closeButtonProps };
      clientside.set_props("notifications", { sendNotifications: [shown] });
      return;
    }
    const modes = [...ticked].sort((a, b) => a - b).join(",");
    const text = compose({ ...parse(texts[at], described), method: DROP, modes }, described);
    texts[at] = text === DROP ? NONE : text;
  };

  gaitcore.editFilters = (...given) => {
    const { triggered_id: cause, inputs_list: inputs, outputs_list: outputs } = clientside.callback_context;
    const before = given.slice(0, 4);
    const [ticked, added, , described] = given.slice(6);
    const [fields, switches] = inputs.slice(4, 6);
    const texts = before.map((text) => text || NONE);
    const typedIn = ["filter-value", "filter-checked"].includes(cause?.type) ? cause.number : null;

    if (typedIn && texts[typedIn - 1] !== NONE) {
      const own = [...fields, ...switches].filter(({ id }) => id.number === typedIn);
      texts[typedIn - 1] = compose(Object.fromEntries(own.map(({ id, value }) => [id.name, value])), described);
    } else if (cause?.type === "filter-remove") {
      texts[cause.number - 1] = NONE;
      setTimeout(() => document.getElementById("filtering-add")?.focus({ preventScroll: true }), 100);
    } else if (cause === "filtering-add" && added && texts.includes(NONE)) {
      texts[texts.indexOf(NONE)] = compose(parse(added, described), described);
    } else if (cause === "filtering-ticks") {
      tick(texts, ticked ?? [], described);
    }

    const filters = texts.map((text) => parse(text, described));
    // The filter that is being typed in is left alone, or an emptied field would jump back to its default.
    const moved = ({ id, value }) => {
      const wanted = filters[id.number - 1][id.name] ?? "";
      return id.number === typedIn || texts[id.number - 1] === NONE || wanted === value ? clientside.no_update : wanted;
    };
    const hidden = ({ id }) => {
      const { method } = filters[id.number - 1];
      return id.name ? !["method", ...fieldsOf(method, described)].includes(id.name) : method === NONE;
    };
    const modes = filters.find(({ method }) => method === DROP)?.modes?.split(",").filter(Boolean) ?? [];
    return [
      ...texts.map((text, at) => (text === before[at] ? clientside.no_update : text)),
      fields.map(moved),
      switches.map(moved),
      modes,
      null,
      !texts.includes(NONE),
      outputs.at(-1).map(hidden),
    ];
  };
})();
