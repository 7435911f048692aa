// Serves kept pages when the network fails or dawdles. The server puts SETTINGS in front of this script.
importScripts(SETTINGS.files["outbox.js"]);

const FILES = `files-${SETTINGS.version}`;
const PAGES = "pages";
const NO_SIGNAL = "/no-signal/";
const PATIENCE_MS = 4000;
const LOOSELY = { ignoreSearch: true, ignoreVary: true };

addEventListener("install", (event) => {
  const requests = [...Object.values(SETTINGS.files), NO_SIGNAL].map((url) => new Request(url, { cache: "no-cache" }));
  event.waitUntil(caches.open(FILES).then((cache) => cache.addAll(requests)).then(() => skipWaiting()));
});

addEventListener("activate", (event) => {
  const dropOld = async () => {
    for (const name of await caches.keys()) if (name !== FILES && name !== PAGES) await caches.delete(name);
    await clients.claim();
  };
  event.waitUntil(dropOld());
});

addEventListener("fetch", (event) => {
  const { request } = event;
  const path = new URL(request.url).pathname;
  if (request.method !== "GET") return;
  if (request.mode === "navigate") event.respondWith(page(request, path));
  else if (Object.values(SETTINGS.files).includes(path)) {
    event.respondWith(caches.match(path, LOOSELY).then((kept) => kept ?? fetch(request)));
  }
});

// Where the browser offers it, this sends entries even after the app is closed.
addEventListener("sync", (event) => {
  event.waitUntil(outbox.flush().then(({ unsent }) => unsent && Promise.reject(new Error("No signal yet"))));
});

async function page(request, path) {
  const kept = await keptPage(path);
  const live = fetch(request);
  if (!kept) return live.catch(() => caches.match(NO_SIGNAL, LOOSELY));
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, kept));
  return Promise.race([live.then((response) => (response.status >= 500 ? kept : response), () => kept), patience]);
}

async function keptPage(path) {
  const cache = await caches.open(PAGES);
  if (path !== "/" && path !== "/today/") return cache.match(path, LOOSELY);
  const lastToday = (await cache.keys()).findLast((request) => request.url.endsWith("/today/"));
  return lastToday && Response.redirect(lastToday.url);
}
