// A report's page: the reader's choices, zooming, sorting and downloads. All that it can show is already in the page.
(() => {
  const OPENED_BY_A_CLICK = ["Visit", "Athlete"];
  const { config, name: fileName } = document.body.dataset;
  const views = [...document.querySelectorAll("[data-when]")].map((node) => ({ node, when: JSON.parse(node.dataset.when) }));
  const [wanted, controls] = [{}, {}];

  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const button = (words, onclick, more) => element("button", { type: "button", onclick, ...more }, words);
  const firstLine = (words) => String(words).split(/<br>|\n/)[0].replace(/[\u200e\u200f]/g, "");
  const fits = (when, chosen) => Object.entries(when).every(([name, value]) => (chosen[name] ?? value) === value);

  // Each choice offers what the ones before it leave, so no choice leads to an empty page.
  const show = () => {
    const chosen = {};
    for (const [name, select] of Object.entries(controls)) {
      const offered = [...new Set(views.filter(({ when }) => name in when && fits(when, chosen)).map(({ when }) => when[name]))];
      chosen[name] = offered.includes(wanted[name]) ? wanted[name] : (offered[0] ?? "");
      if (offered.join("\n") !== select.dataset.offered) select.replaceChildren(...offered.map((value) => new Option(value, value)));
      select.dataset.offered = offered.join("\n");
      select.value = chosen[name];
      select.parentElement.hidden = offered.length < (OPENED_BY_A_CLICK.includes(name) ? 1 : 2);
    }
    for (const { node, when } of views) {
      node.hidden = !fits(when, chosen);
      const unopened = !node.hidden && node.querySelector(":scope > script");
      if (unopened) node.innerHTML = unopened.textContent;
    }
    document.querySelectorAll("table:not([data-ready])").forEach(prepareTable);
    drawNext();
  };

  const viewsNamed = (words) => views.filter(({ when }) => OPENED_BY_A_CLICK.some((name) => when[name] === words));
  const open = (words) => {
    const found = viewsNamed(words);
    const view = found.find(({ when }) => when.Speed === controls.Speed?.value) ?? found[0];
    if (!view) return;
    Object.assign(wanted, view.when);
    show();
    const select = controls[Object.keys(view.when).at(-1)];
    select.focus({ preventScroll: true });
    select.closest(".choices").scrollIntoView();
  };

  // A number, a date or else words. What is missing goes last either way.
  const sortKey = (cell) => {
    const words = cell.textContent.trim().replaceAll("−", "-");
    const date = words.match(/^(\d+ [A-Z][a-z]{2} \d{4})(?:, (\d\d:\d\d))?/);
    const number = words.replace(/(\d),(?=\d{3})/g, "$1").match(/^[<>]?\s*([-+]?\d*\.?\d+(?:e[-+]?\d+)?)/);
    if (date) return Date.parse(`${date[1]} ${date[2] ?? "00:00"}`);
    return number ? Number(number[1]) : /^–?$/.test(words) ? null : words;
  };
  const inWords = new Intl.Collator("en", { numeric: true }).compare;
  const sortBy = (heading) => {
    const [body] = heading.closest("table").tBodies;
    const way = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const each of heading.parentElement.cells) each.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
    const keyed = [...body.rows].map((row) => [sortKey(row.cells[heading.cellIndex]), row]);
    const rank = (key) => (key === null ? 2 : typeof key === "string" ? 1 : 0);
    keyed.sort(([a], [b]) => rank(a) - rank(b) || way * (rank(a) ? inWords(a, b) : a - b));
    body.append(...keyed.map(([, row]) => row));
  };
  const openable = new Set(views.flatMap(({ when }) => OPENED_BY_A_CLICK.map((name) => when[name])));
  const prepareTable = (table) => {
    table.dataset.ready = "";
    const { rows } = table.tBodies[0];
    for (const heading of rows.length > 1 ? table.querySelectorAll("th") : []) {
      if (heading.textContent) heading.replaceChildren(button(heading.textContent, () => sortBy(heading)));
    }
    for (const { cells: [cell] } of rows) {
      const words = firstLine(cell.textContent);
      if (openable.has(words)) cell.replaceChildren(button(cell.textContent, () => open(words)));
    }
  };

  const xAxes = (layout) => Object.keys(layout).filter((name) => /^xaxis\d*$/.test(name));
  const change = (plot, changes) => Plotly.relayout(plot, Object.assign({}, ...xAxes(plot._fullLayout).map(changes)));
  const move = (plot, scale, shift) =>
    change(plot, (name) => {
      const axis = plot._fullLayout[name];
      const [low, high] = axis.range.map((end) => axis.r2l(end));
      const [middle, half] = [(low + high) / 2 + shift * (high - low), (scale * (high - low)) / 2];
      const ticks = axis.type === "date" ? { [`${name}.tickmode`]: "auto" } : {};
      return { [`${name}.range`]: [axis.l2r(middle - half), axis.l2r(middle + half)], ...ticks };
    });
  const draw = (plot) => {
    const { data, layout } = JSON.parse(plot.dataset.figure);
    plot.removeAttribute("data-figure");
    for (const name of xAxes(layout)) layout[name].fixedrange = false;
    // Plotly would take every touch for a zoom, and the page could not be scrolled.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    const steps = [["‹", "Move left", 1, -0.5], ["−", "Zoom out", 2, 0], ["+", "Zoom in", 0.5, 0], ["›", "Move right", 1, 0.5]];
    const buttons = steps.map(([sign, title, ...by]) => button(sign, () => move(plot, ...by), { title, ariaLabel: title }));
    plot.nextElementSibling.append(...buttons, button("Show all", () => change(plot, (name) => ({ [`${name}.autorange`]: true }))));
    Plotly.newPlot(plot, data, layout, JSON.parse(config));
    plot.on("plotly_click", ({ points: [point] }) => open(firstLine(point.hovertext ?? point.y)));
  };
  // One plot a frame, from the top, so that the first shows at once.
  const undrawn = "section:not([hidden]) [data-figure]";
  const drawNext = () => {
    const plot = document.querySelector(undrawn);
    if (!plot) return;
    draw(plot);
    requestAnimationFrame(() => setTimeout(drawNext));
  };
  addEventListener("beforeprint", () => document.querySelectorAll(undrawn).forEach(draw));

  for (const file of document.querySelectorAll("[data-csv]")) {
    file.onclick = () => {
      // The byte-order mark is what makes Excel read UTF-8.
      const href = URL.createObjectURL(new Blob(["\ufeff", JSON.parse(file.dataset.csv)], { type: "text/csv" }));
      element("a", { href, download: `${fileName}${file.name}.csv` }).click();
    };
  }

  // A choice stands above the first section that depends on it.
  for (const { node, when } of views) {
    const fresh = Object.keys(when).filter((name) => !(name in controls));
    const labels = fresh.map((name) => {
      const onchange = ({ target }) => {
        wanted[name] = target.value;
        show();
      };
      controls[name] = element("select", { ariaLabel: name, onchange });
      return element("label", {}, element("span", { className: "muted" }, name), controls[name]);
    });
    if (labels.length) node.before(element("div", { className: "choices" }, ...labels));
  }
  show();
})();
