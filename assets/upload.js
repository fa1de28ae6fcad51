// Sends dropped files to server/routes/uploads.py in chunks, so that no file has to fit in the tab's memory.
(() => {
  const ATTEMPTS = 3;
  let queue = Promise.resolve();

  const request = async (url, options) => {
    for (let attempt = 1; ; attempt++) {
      let response;
      try {
        response = await fetch(url, options);
      } catch {
        if (attempt === ATTEMPTS) throw new Error("The connection was lost, and nothing was stored. Try again.");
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

  const progressRow = (file) => {
    const row = Object.assign(document.createElement("div"), { className: "card upload-row" });
    const label = Object.assign(document.createElement("span"), { textContent: file.name });
    const bar = Object.assign(document.createElement("progress"), { max: file.size || 1, value: 0, ariaLabel: file.name });
    row.append(label, bar);
    document.getElementById("upload-progress").append(row);
    return { row, label, bar };
  };

  const send = async (file, { row, label, bar }) => {
    try {
      const { id, chunk_bytes: size } = await request("/uploads", {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ name: file.name, size: file.size, modified: localTime(file.lastModified) }),
      });
      for (let offset = 0; offset < file.size; offset += size) {
        await request(`/uploads/${id}/${offset}`, { method: "PUT", body: file.slice(offset, offset + size) });
        bar.value = offset + size;
      }
      label.textContent = `Reading ${file.name}…`;
      bar.removeAttribute("value");
      await request(`/uploads/${id}/finish`, { method: "POST" });
      row.remove();
      if (document.getElementById("dropzone")) dash_clientside.set_props("upload-changed", { data: Date.now() });
    } catch (error) {
      label.textContent = error.message.startsWith(file.name) ? error.message : `${file.name}: ${error.message}`;
      row.classList.add("failed");
      bar.remove();
    }
  };

  const upload = (files) => {
    for (const failed of document.querySelectorAll(".upload-row.failed")) failed.remove();
    for (const file of files) {
      const shown = progressRow(file);
      queue = queue.then(() => send(file, shown));
    }
  };

  document.addEventListener("click", (event) => {
    if (!event.target.closest("#dropzone")) return;
    const chooser = Object.assign(document.createElement("input"), { type: "file", multiple: true });
    chooser.addEventListener("change", () => upload(chooser.files));
    chooser.click();
  });

  // Anywhere on the upload page will do: a near miss would otherwise open the file in place of the app.
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      const zone = document.getElementById("dropzone");
      if (!zone) return;
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") upload(event.dataTransfer.files);
    });
  }
})();
