// Entries wait here, in the browser's own database, until the server has them. Pages and the service
// worker share this script. Each entry carries an id, so sending one twice saves it once.
self.outbox = (() => {
  const WAIT_FOR_SESSION_MS = 6000;
  const WAIT_FOR_ENTRY_MS = 20000;
  const SLOWEST_BYTES_PER_MS = 10;

  const settled = (request, event) =>
    new Promise((resolve, reject) => {
      request[event] = () => resolve(request.result);
      request.onerror = request.onabort = () => reject(request.error);
    });

  async function withStore(mode, use) {
    const opening = indexedDB.open("ghgtracker", 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore("outbox", { keyPath: "id" });
    const database = await settled(opening, "onsuccess");
    const transaction = database.transaction("outbox", mode, { durability: "strict" });
    const request = use(transaction.objectStore("outbox"));
    await settled(transaction, "oncomplete").finally(() => database.close());
    return request.result;
  }

  const all = async () => (await withStore("readonly", (store) => store.getAll())).sort((a, b) => a.at - b.at);
  const put = (entry) => withStore("readwrite", (store) => store.put(entry));
  const remove = (id) => withStore("readwrite", (store) => store.delete(id));
  const alone = (work) => (navigator.locks ? navigator.locks.request("outbox", work) : work());

  // The outcome is saved, refused, unusual, spent, signed-out, or unsent when it is worth trying again.
  async function send(entry, { confirmed }) {
    try {
      const asked = await fetch("/session/", { signal: AbortSignal.timeout(WAIT_FOR_SESSION_MS) });
      const session = await asked.json();
      if (session.user !== entry.user) return { outcome: "signed-out" };
      const body = new FormData();
      for (const [name, value] of entry.fields) body.append(name, value);
      for (const file of entry.files) body.append("evidence", file, file.name);
      if (confirmed) body.append("confirmed", "yes");
      const bytes = entry.files.reduce((sum, file) => sum + file.size, 0);
      const response = await fetch(entry.url, {
        method: "POST",
        body,
        headers: { Accept: "application/json", "X-CSRFToken": session.csrf },
        redirect: "manual",
        signal: AbortSignal.timeout(Math.round(WAIT_FOR_ENTRY_MS + bytes / SLOWEST_BYTES_PER_MS)),
      });
      if (response.type === "opaqueredirect") return { outcome: "signed-out" };
      if (response.status >= 500 || [408, 429].includes(response.status)) return { outcome: "unsent" };
      if (response.headers.get("Content-Type") === "application/json") return await response.json();
      if (response.ok) return { outcome: "unsent" }; // such as a Wi-Fi network's own sign-in page
      const message = [403, 404].includes(response.status)
        ? "You may no longer log in this project. Ask its manager."
        : "The server could not read this. It may be too large.";
      return { outcome: "refused", problems: [{ field: "", message }] };
    } catch {
      return { outcome: "unsent" };
    }
  }

  // Sends what waits, oldest first. Nobody is there to ask about an unusual value, so it is saved with
  // its warning, for a manager to see.
  const flush = () =>
    alone(async () => {
      const result = { saved: [], signedOut: new Set(), unsent: false };
      for (const entry of await all()) {
        if (entry.problems || result.signedOut.has(entry.user)) continue;
        const answer = await send(entry, { confirmed: true });
        if (answer.outcome === "unsent") return { ...result, unsent: true };
        if (answer.outcome === "signed-out") result.signedOut.add(entry.user);
        else if (answer.outcome !== "saved") await put({ ...entry, problems: answer.problems });
        else {
          await remove(entry.id);
          result.saved.push(answer.next);
        }
      }
      return result;
    });

  return { all, put, remove, alone, send, flush };
})();
