// The Today page and the logging forms. Without this script they still work, but only with a signal.
const KEEP_FRESH_MS = 30 * 60 * 1000;
const LONGEST_SIDE = 2000;
const SMALL_ENOUGH_BYTES = 600_000;

const isKept = "kept" in document.body.dataset;
const form = document.querySelector("form[data-outbox], form[data-correction]");
const field = (name) => form.elements.namedItem(name);

// Keeping pages for when there is no signal

async function keep(url, { force }) {
  const cache = await caches.open("pages");
  const held = await cache.match(url);
  if (held && !force && Date.now() - held.headers.get("Kept-At") < KEEP_FRESH_MS) return;
  const response = await fetch(url, { redirect: "manual" });
  if (!response.ok) return;
  const headers = { "Kept-At": Date.now() };
  for (const name of ["Content-Type", "Content-Security-Policy"]) headers[name] = response.headers.get(name);
  await cache.put(url, new Response((await response.text()).replace("<body ", "<body data-kept "), { headers }));
}

async function keepPages() {
  await navigator.serviceWorker.register("/service-worker.js");
  await self.pagesAreOwn;
  if (form?.dataset.home) {
    for (const url of [form.dataset.home, location.pathname]) await keep(url, { force: false });
  } else if (!form) {
    await keep(location.pathname, { force: true });
    for (const link of document.querySelectorAll("[data-keep]")) {
      await keep(link.pathname, { force: link.pathname === sessionStorage.lastForm });
    }
    sessionStorage.removeItem("lastForm");
  }
  await navigator.serviceWorker.ready;
  document.body.dataset.worksOffline = "";
}

// Filling a form in

function fill(values) {
  for (const [name, value] of Object.entries(values)) {
    const input = field(name);
    if (!input || input.type === "hidden") continue;
    if (input.type === "checkbox") input.checked = value === input.value;
    else input.value = value;
    if (value && input.closest("details")) input.closest("details").open = true;
  }
  offerUnits();
}

function offerUnits() {
  const units = field("item")?.selectedOptions[0]?.dataset.units?.split(" ");
  const select = field("unit");
  if (!select) return;
  for (const option of select.options) option.hidden = option.disabled = Boolean(units && !units.includes(option.value));
  if (units && !units.includes(select.value)) select.value = units[0];
}

function followAsset({ withValues }) {
  const { fill: values, hint } = field("asset")?.selectedOptions?.[0]?.dataset ?? {};
  if (values && withValues) fill(JSON.parse(values));
  if (hint) document.getElementById("id_quantity_helptext").textContent = hint;
}

function fillExactly(values) {
  const blanks = [...form.querySelectorAll(".field [name], .check [name]")]
    .filter((input) => input.type !== "file" && input.name !== "date" && !input.name.endsWith("unit"))
    .map((input) => [input.name, ""]);
  fill({ ...Object.fromEntries(blanks), ...values });
  followAsset({ withValues: false });
}

// The server did not see this address, or see it today.
function catchUp() {
  const today = new Intl.DateTimeFormat("sv", { timeZone: form.dataset.timeZone }).format(new Date());
  if (today > field("date").max) {
    if (field("date").value === field("date").max) field("date").value = today;
    for (const input of form.querySelectorAll("[type=date]")) input.max = today;
  }
  const { asset_id: id, day, ...values } = Object.fromEntries(new URLSearchParams(isKept ? location.search : ""));
  const asset = id && form.querySelector(`[data-id="${CSS.escape(id)}"]`);
  if (asset) {
    asset.selected = true;
    followAsset({ withValues: true });
  } else if (Object.keys(values).length) fillExactly(values);
}

// Saving

const newId = () => [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");

async function smaller(file) {
  if (!file.type.startsWith("image/") || file.size < SMALL_ENOUGH_BYTES) return file;
  try {
    const picture = await createImageBitmap(file);
    const scale = Math.min(1, LONGEST_SIDE / Math.max(picture.width, picture.height));
    const canvas = new OffscreenCanvas(Math.round(picture.width * scale), Math.round(picture.height * scale));
    const pen = canvas.getContext("2d");
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    const blob = await canvas.convertToBlob({ type: "image/jpeg", quality: 0.8 });
    return new File([blob], file.name.replace(/(\.\w+)?$/, ".jpg"), { type: blob.type });
  } catch {
    return file;
  }
}

function showProblems(problems) {
  for (const old of form.querySelectorAll(".errorlist, .notice.error")) old.remove();
  for (const input of form.querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
  for (const { field: name, message } of problems.toReversed()) {
    const input = name && field(name);
    const said = Object.assign(document.createElement("p"), { textContent: message, role: "alert", tabIndex: -1 });
    said.className = input ? "errorlist" : "notice error";
    if (input) {
      const place = input.closest(".pair") ?? input.closest(".field");
      place.append(said);
      input.setAttribute("aria-invalid", "true");
    } else form.prepend(said);
    // The message may point to a field that is folded away.
    const more = form.querySelector("details");
    const named = [...(more?.querySelectorAll("label") ?? [])].filter((label) => message.includes(`“${label.textContent}”`));
    if (more?.contains(input || null)) more.open = true;
    for (const label of named) said.closest(".pair, .field")?.after(label.closest(".field"));
    (input || said).focus();
  }
}

function title() {
  const amount = [["quantity", "unit"], ["distance", "distance_unit"]].find(([name]) => field(name)?.value);
  const unit = amount && field(amount[1])?.value && field(amount[1]).selectedOptions[0].text;
  const parts = [form.dataset.outbox, amount && `${field(amount[0]).value} ${unit || ""}`.trim(), field("asset")?.value];
  return [...parts, field("date").value].filter(Boolean).join(", ");
}

let fixing; // the refused entry that this form was opened to put right

async function save(confirmed) {
  const fields = [...new FormData(form)].filter(([name]) => name !== "evidence" && name !== "csrfmiddlewaretoken");
  const chosen = await Promise.all([...(field("evidence")?.files ?? [])].map(smaller));
  const files = chosen.length || field("drop-files")?.checked ? chosen : (fixing?.files ?? []);
  const entry = { id: field("id").value, user: document.body.dataset.user, url: form.action, title: title(), at: Date.now(), fields, files };
  await outbox.put(entry);
  if (fixing && fixing.id !== entry.id) await outbox.remove(fixing.id);
  navigator.storage?.persist?.();
  const answer = await outbox.alone(() => outbox.send(entry, { confirmed }));
  sessionStorage.lastForm = location.pathname;
  if (answer.outcome === "saved") await outbox.remove(entry.id);
  if (!answer.problems) {
    if (answer.outcome === "unsent") navigator.serviceWorker?.ready.then((worker) => worker.sync?.register("outbox")).catch(() => {});
    return location.assign(answer.next ?? form.dataset.home);
  }
  if (fixing) await outbox.put((fixing = { ...entry, problems: answer.problems }));
  else await outbox.remove(entry.id);
  if (answer.outcome === "spent") field("id").value = newId();
  const doubts = form.querySelector("[data-doubts]");
  doubts.hidden = answer.outcome !== "unusual";
  doubts.querySelector("p").textContent = answer.problems.map((problem) => problem.message).join(" ");
  showProblems(doubts.hidden ? answer.problems : []);
  setBusy(false);
}

function setBusy(isBusy) {
  for (const button of form.querySelectorAll(".save button")) button.disabled = isBusy;
}

async function openToFix(id) {
  fixing = (await outbox.all()).find((entry) => entry.id === id && entry.user === document.body.dataset.user);
  if (!fixing) return;
  fillExactly(Object.fromEntries(fixing.fields));
  field("id").value = id;
  if (fixing.files.length) {
    const label = Object.assign(document.createElement("label"), { className: "check" });
    const box = Object.assign(document.createElement("input"), { type: "checkbox", name: "drop-files" });
    label.append(box, `Leave out ${fixing.files.map((file) => file.name).join(", ")}`);
    field("evidence").after(label);
  }
  showProblems(fixing.problems ?? []);
}

if (form) {
  offerUnits();
  field("item")?.addEventListener("change", offerUnits);
  field("asset")?.addEventListener("change", () => followAsset({ withValues: "outbox" in form.dataset }));
  form.addEventListener("input", () => (form.querySelector("[data-doubts]").hidden = true));
  form.addEventListener("focusin", ({ target }) => target.inputMode === "decimal" && target.select());
}

if (form?.dataset.outbox) {
  catchUp();
  field("id").value = newId();
  if (location.hash.startsWith("#fix=")) openToFix(location.hash.slice("#fix=".length));
  document.addEventListener("visibilitychange", () => isKept || catchUp());
  // Coming back to a form that was saved starts a new entry.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    setBusy(true);
    // A browser that will not store anything can still send the form the plain way.
    save(event.submitter?.name === "confirmed").catch(() => form.submit());
  });
}

for (const each of document.querySelectorAll("main [data-kept]")) each.hidden = !isKept;
for (const each of document.querySelectorAll("main [data-live]")) each.hidden = isKept;
if (navigator.serviceWorker && !isKept) keepPages().catch(() => {});
