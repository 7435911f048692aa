// The waste form's help: a weight from an area, and which stream. Its figures come from the page.
const help = document.getElementById("waste-help");
const rules = JSON.parse(document.getElementById("waste-rules").textContent);
const input = (name) => document.getElementById(`help-${name}`);
const field = (name) => help.closest("form").elements.namedItem(name);
const isTile = () => input("material").value in rules.massPerArea;

class Question extends Error {}

function number(name, { optional = false } = {}) {
  const text = input(name).value.replaceAll(" ", "");
  if (!text && optional) return undefined;
  // As in an entry, 9,5 is nine and a half, and a lone 1,250 is a question.
  if (/^\d+([.,]\d+)?$/.test(text) && !/^[1-9]\d{0,2},\d{3}$/.test(text)) return Number(text.replace(",", "."));
  input(name).focus();
  throw new Question(`${input(name).labels[0].textContent}: type a number such as 1250 or 9.5.`);
}

function showWhatIsAsked() {
  const material = input("material").value;
  const asked = {
    area: isTile(),
    asbestos: isTile(),
    year: material === "untested" || (isTile() && input("asbestos").value === "untested"),
    length: material === "pipe",
    home: material === "lead",
    tclp: material === "lead" && !input("home").value,
    ppm: material === "pcb",
  };
  for (const [name, isAsked] of Object.entries(asked)) input(name).closest(".field").hidden = !isAsked;
}

function classify() {
  const material = input("material").value;
  if (material === "pipe") return { stream: "friable" };
  if (material === "pcb") return { stream: number("ppm") >= rules.pcbIncinerated ? "pcb_incinerated" : "pcb_landfill" };
  if (material === "lead") {
    if (input("home").value) return { stream: "lead_residential" };
    const tclp = number("tclp", { optional: true });
    return { stream: tclp < rules.leadHazardous ? "lead_ordinary" : "lead_hazardous", isPresumed: tclp === undefined };
  }
  if (isTile() && input("asbestos").value !== "untested") return { stream: input("asbestos").value };
  const isPresumed = number("year") < rules.presumedBefore;
  return { stream: isPresumed ? "non_friable" : "ordinary", isPresumed };
}

function set(name, value) {
  field(name).value = value;
  field(name).dispatchEvent(new Event("change", { bubbles: true }));
  field(name).closest("details")?.setAttribute("open", "");
}

function fillIn() {
  const material = input("material").value;
  const { stream, isPresumed } = classify();
  const area = isTile() ? number("area", { optional: true }) : undefined;
  const length = material === "pipe" ? number("length", { optional: true }) : undefined;
  const item = rules.streams[stream];
  if (!item) throw new Question("This project has no factor for that waste. Ask a manager to add one.");
  const said = [`Filled in: ${item.name}.`];
  set("item", item.key);
  if (area) {
    const weight = Number((area * rules.massPerArea[material]).toFixed(1));
    set("unit", rules.massUnit);
    set("quantity", weight);
    said.push(`About ${weight} ${rules.massUnit}.`);
  }
  if (area || isPresumed) {
    set("quality", "estimated");
    said.push("It is marked as estimated.");
  }
  if ((stream === "non_friable" && area >= rules.notifyArea) || length >= rules.notifyLength) said.push(rules.notice);
  return said.join(" ");
}

function answer() {
  input("answer").hidden = false;
  try {
    input("answer").textContent = fillIn();
  } catch (error) {
    if (!(error instanceof Question)) throw error;
    input("answer").textContent = error.message;
  }
}

help.hidden = false;
showWhatIsAsked();
help.addEventListener("change", showWhatIsAsked);
help.querySelector("button").addEventListener("click", answer);
help.addEventListener("keydown", (event) => {
  // Enter would otherwise save the entry.
  if (event.key !== "Enter" || !event.target.matches("input")) return;
  event.preventDefault();
  answer();
});
