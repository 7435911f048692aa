// On every page: showing and sending what waits in the outbox, and a few small behaviours.
{
  const RETRY_EVERY_MS = 20000;
  const PAGES = "pages";
  const user = document.body.dataset.user;
  const box = document.getElementById("outbox");

  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };
  const count = (entries) => (entries.length === 1 ? "1 entry is" : `${entries.length} entries are`);

  function row(entry) {
    const photos = entry.files.length ? " With a docket." : "";
    const state = entry.problems ? `Not saved: ${entry.problems[0].message}` : `Waiting to be sent.${photos}`;
    const words = element("span", {}, element("b", {}, entry.title), element("small", {}, state));
    const item = element("li", {}, element("span", { className: "row" }, words));
    if (entry.problems) {
      const fix = new URL(entry.url);
      fix.hash = `fix=${entry.id}`;
      item.append(element("a", { className: "button", href: fix }, "Fix"));
    }
    const discard = async () => {
      if (!confirm(`Discard “${entry.title}”? It will not be sent.`)) return;
      await outbox.remove(entry.id);
      show();
    };
    item.append(element("button", { className: "quiet danger", onclick: discard }, "Discard"));
    return item;
  }

  let signedOut = new Set();
  let showing = "";
  async function show() {
    const waiting = (await outbox.all()).filter((entry) => location.hash !== `#fix=${entry.id}`);
    const own = waiting.filter((entry) => entry.user === user);
    const others = waiting.filter((entry) => entry.user !== user);
    const state = JSON.stringify([waiting, signedOut.has(user)]);
    if (state === showing) return;
    showing = state;
    box.replaceChildren();
    box.hidden = !waiting.length;
    if (own.length) {
      box.append(element("h2", {}, `${count(own)} on this device`), element("ul", { className: "rows" }, ...own.map(row)));
      if (signedOut.has(user)) box.append(element("a", { className: "button primary", href: "/login/" }, "Sign in again to send"));
    }
    if (others.length) {
      box.append(element("p", {}, `${count(others)} waiting on this device until whoever logged them signs in.`));
    }
  }

  async function sync() {
    await show();
    if (!user) return;
    const result = await outbox.flush();
    signedOut = result.signedOut;
    await show();
    const page = document.querySelector("[data-today-page]");
    const here = result.saved.filter((next) => next.startsWith(location.pathname));
    if (page && here.length) location.replace(`${location.pathname}?${here.map((next) => next.split("?")[1]).join("&")}`);
  }

  sync();
  addEventListener("online", sync);
  setInterval(sync, RETRY_EVERY_MS);

  // Kept pages hold one person's name and figures, so they go when that person does.
  const forgetPages = () => self.caches?.delete(PAGES);
  self.pagesAreOwn = (async () => {
    if (!user || localStorage.user === user) return;
    await forgetPages();
    localStorage.user = user;
  })();
  document.querySelector("[data-sign-out]")?.addEventListener("submit", async (event) => {
    event.preventDefault();
    await forgetPages();
    event.target.submit();
  });

  document.addEventListener("click", (event) => {
    const question = event.target.closest("[data-confirm]")?.dataset.confirm;
    if (question && !confirm(question)) event.preventDefault();
    if (event.target.closest("[data-print]")) print();
    if (!event.target.closest(".frame details")) document.querySelector(".frame details")?.removeAttribute("open");
  });
}
