// Sends dropped files to server/routes/uploads.py in chunks, so that no file has to fit in the tab's memory.
(() => {
  const ATTEMPTS = 3;
  const LOST = "The connection was lost, and nothing was stored. Try again.";
  // As in gaitcore/cli/importing.py.
  const MANIFEST = /manifest[^/]*\.(csv|tsv|txt)$/i;
  const PASSED_OVER = /\/(\.|~\$)|\.(part|partial|crdownload|download|tmp)$|\/(thumbs\.db|desktop\.ini)$/i;
  let batch = null;

  const request = async (url, options) => {
    for (let attempt = 1; ; attempt++) {
      let response;
      try {
        response = await fetch(url, options);
      } catch {
        if (attempt === ATTEMPTS || options.signal?.aborted) throw new Error(LOST);
        await new Promise((resume) => setTimeout(resume, 1000 * attempt));
        continue;
      }
      const answer = await response.json().catch(() => ({}));
      if (!response.ok) throw new Error(answer.error ?? `The server answered ${response.status}.`);
      return answer;
    }
  };

  // With the offset of the user's time zone, which toISOString drops.
  const localTime = (milliseconds) => {
    const offset = -new Date(milliseconds).getTimezoneOffset();
    const two = (number) => String(Math.trunc(Math.abs(number))).padStart(2, "0");
    const clock = new Date(milliseconds + offset * 60000).toISOString().slice(0, 19);
    return `${clock}${offset < 0 ? "-" : "+"}${two(offset / 60)}:${two(offset % 60)}`;
  };

  const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const show = (row) => document.getElementById("upload-progress")?.append(row);
  const tell = (textContent, kind = "told") => show(element("div", { className: `card upload-row ${kind}`, textContent }));
  const redraw = () => {
    if (document.getElementById("dropzone")) dash_clientside.set_props("upload-changed", { data: Date.now() });
  };
  const discard = (id) => id && fetch(`/uploads/${id}`, { method: "DELETE", keepalive: true }).catch(() => {});

  // One row follows all the files that are on their way.
  const newBatch = () => {
    const label = element("span");
    const bar = element("progress", { max: 1, value: 0, ariaLabel: "Upload" });
    const cancel = element("button", { className: "upload-cancel", textContent: "Cancel" });
    const row = element("div", { className: "card upload-row" });
    const stop = new AbortController();
    cancel.addEventListener("click", () => stop.abort());
    row.append(label, bar, cancel);
    show(row);
    return { row, label, bar, signal: stop.signal, files: [], sent: 0, known: 0, sending: null };
  };

  const sendManifest = async ({ file, path }) => {
    const { rows, found } = await request(`/uploads/manifest?name=${encodeURIComponent(path)}`, { method: "POST", body: file });
    tell(found === rows ? `${file.name} was applied.` : `${file.name}: ${rows - found} of its ${rows} rows fit no file that waits here.`);
  };

  const send = async ({ file, path }, place) => {
    const { label, bar, signal } = batch;
    label.textContent = `Uploading ${file.name}${place}`;
    const { id, chunk_bytes: size } = await request("/uploads", {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({
        name: path,
        size: file.size,
        modified: localTime(file.lastModified),
        zone: Intl.DateTimeFormat().resolvedOptions().timeZone,
      }),
    });
    batch.sending = id;
    for (let offset = 0; offset < file.size; offset += size) {
      const body = file.slice(offset, offset + size);
      await request(`/uploads/${id}/${offset}`, { method: "PUT", body, signal });
      bar.value = batch.sent += body.size;
    }
    batch.sending = null;
    label.textContent = `Reading ${file.name}${place}`;
    const { job, known, grown } = await request(`/uploads/${id}/finish`, { method: "POST" });
    if (known) batch.known++;
    if (grown) tell(`${file.name} has grown, and was read again.`);
    if (job) redraw();
  };

  const sendAll = async () => {
    for (let at = 0; at < batch.files.length && !batch.signal.aborted; at++) {
      const item = batch.files[at];
      const { file } = item;
      try {
        await (item.lists ? sendManifest : send)(item, batch.files.length > 1 ? ` (${at + 1} of ${batch.files.length})` : "");
      } catch (error) {
        await discard(batch.sending);
        batch.sending = null;
        const textContent = error.message.startsWith(file.name) ? error.message : `${file.name}: ${error.message}`;
        if (!batch.signal.aborted) tell(textContent, "failed");
      }
    }
    if (batch.known) tell(`${batch.known} of the folder's files ${batch.known > 1 ? "were" : "was"} here already.`);
    batch.row.remove();
    batch = null;
    redraw();
  };

  // A manifest goes last, since it speaks of the files that wait.
  const upload = (items) => {
    items = items.filter(({ path }) => !(path.includes("/") && PASSED_OVER.test(path)));
    if (!items.length) return;
    for (const old of document.querySelectorAll("#upload-progress :is(.failed, .told)")) old.remove();
    const isNew = !batch;
    batch ??= newBatch();
    for (const item of items) item.lists ||= MANIFEST.test(item.path);
    batch.files.push(...items.sort((a, b) => a.lists - b.lists || a.path.localeCompare(b.path, undefined, { numeric: true })));
    batch.bar.max = batch.files.reduce((total, { file }) => total + file.size, 1);
    if (isNew) sendAll();
  };

  const filesIn = async (entry) => {
    if (entry.isFile) return [{ file: await new Promise((...ends) => entry.file(...ends)), path: entry.fullPath.slice(1) }];
    // A folder gives its entries a hundred at a time.
    const reader = entry.createReader();
    const found = [];
    for (let more; (more = await new Promise((...ends) => reader.readEntries(...ends))).length; ) found.push(...more);
    return (await Promise.all(found.map(filesIn))).flat();
  };

  const dropped = async ({ items }) => {
    const each = [...items].filter((item) => item.kind === "file").map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesIn(entry) : { file, path: file.name };
    });
    upload((await Promise.all(each)).flat());
  };

  addEventListener("beforeunload", (event) => batch?.sending && event.preventDefault());
  addEventListener("pagehide", () => discard(batch?.sending));

  ((window.dash_clientside ??= {}).gaitcore ??= {}).tickAll = ([ticked], rows) => rows.map(() => Boolean(ticked));

  document.addEventListener("click", (event) => {
    const id = event.target.closest("#dropzone, #upload-folder, #upload-manifest")?.id;
    if (!id) return;
    const chooser = element("input", { type: "file", multiple: true, webkitdirectory: id === "upload-folder" });
    const item = (file) => ({ file, path: file.webkitRelativePath || file.name, lists: id === "upload-manifest" });
    chooser.addEventListener("change", () => upload([...chooser.files].map(item)));
    chooser.click();
  });

  // Anywhere on the upload page will do: a near miss would otherwise open the file in place of the app.
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      const zone = document.getElementById("dropzone");
      if (!zone) return;
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") dropped(event.dataTransfer).catch((error) => tell(`The folder cannot be read: ${error.message}`, "failed"));
    });
  }
})();
