// Reports what the user does, and shows what the server says (screen.py). It computes nothing.
"use strict";

const PAUSE_MS = 250;
const state = { answered: 0, texts: {}, sources: {}, problems: {}, panels: {} };
let sent = 0;
let tab = "tab-compare";
// The edit that is still being typed, and the files that are still being read.
let typing = null;
let reading = 0;
// The number of the last event that changed an input.
let lastChange = 0;

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const unanswered = () => typing !== null || reading > 0 || state.answered < lastChange;

function send(action, name, more = {}) {
  finishTyping();
  sent += 1;
  if (!["language", "run", "cancel"].includes(action)) lastChange = sent;
  Shiny.setInputValue("event", { number: sent, action, name, ...more }, { priority: "event" });
  markWaiting();
}

function finishTyping() {
  if (typing === null) return;
  const { name, text, timer } = typing;
  clearTimeout(timer);
  typing = null;
  send("edit", name, { text });
}

// From the first keystroke until the server has seen it, no answer is known to be current.
function markWaiting() {
  document.body.classList.toggle("editing", unanswered());
  document.body.setAttribute("aria-busy", unanswered() || state.answered < sent);
}

function upload(input) {
  const [file] = input.files;
  if (!file) return;
  if (file.size > Number(input.dataset.most)) {
    send("upload", input.name, { text: file.name });
    input.value = "";
    return;
  }
  const reader = new FileReader();
  reader.onloadend = () => {
    reading -= 1;
    // What is not Base64 is reported as a file that could not be read.
    const content = reader.error ? "?" : (reader.result.split(",")[1] ?? "");
    send("upload", input.name, { text: file.name, content });
    input.value = "";
  };
  reading += 1;
  markWaiting();
  reader.readAsDataURL(file);
}

document.addEventListener("input", ({ target }) => {
  if (target.type !== "text") return;
  if (typing?.name === target.name) clearTimeout(typing.timer);
  else finishTyping();
  typing = { name: target.name, text: target.value, timer: setTimeout(finishTyping, PAUSE_MS) };
  markWaiting();
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") upload(target);
  else if (target.type === "text") finishTyping();
  else if (target.type === "checkbox") send("edit", target.name, { text: target.checked ? "on" : "" });
  else send("edit", target.name, { text: target.value });
});

document.addEventListener("click", (event) => {
  const pressed = event.target.closest("button, a");
  if (!pressed) return;
  if (pressed.getAttribute("aria-disabled") === "true") event.preventDefault();
  else if (pressed.hasAttribute("download") && unanswered()) saveWhenAnswered(event, pressed);
  else if (pressed.getAttribute("role") === "tab") showTab(pressed.id);
  else if (pressed.dataset.action) send(pressed.dataset.action, pressed.dataset.name);
});

// A file must hold what was typed just before it was asked for.
let wanted = null;
function saveWhenAnswered(event, link) {
  event.preventDefault();
  wanted = link;
  finishTyping();
}

document.addEventListener("keydown", (event) => {
  const tabs = all("[role=tab]");
  const at = tabs.indexOf(event.target);
  const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
  if (at < 0 || to === undefined) return;
  event.preventDefault();
  showTab(tabs.at(to % tabs.length).id);
  byId(tab).focus();
});

function showTab(id) {
  tab = id;
  for (const each of all("[role=tab]")) {
    each.setAttribute("aria-selected", each.id === id);
    each.tabIndex = each.id === id ? 0 : -1;
    byId(each.getAttribute("aria-controls")).hidden = each.id !== id;
  }
}

// Regions are replaced whole; what was open, focused and scrolled stays so.
function redraw(regions) {
  const first = !byId("results");
  const open = all("details[open]").map((each) => each.id);
  if (first && matchMedia("(min-width: 1000px)").matches) open.push("group:disease");
  const focused = document.activeElement;
  const around = focused.closest("details")?.parentElement.closest("details");
  const scrolled = document.querySelector("aside")?.scrollTop ?? 0;
  for (const [id, html] of Object.entries(regions)) byId(id).innerHTML = html;
  for (const id of open) byId(id)?.setAttribute("open", "");
  document.querySelector("aside").scrollTop = scrolled;
  showTab(tab);
  if (focused.isConnected) return;
  const twin = byId(focused.id);
  if (twin && focused.type === "text") twin.value = focused.value;
  (twin ?? byId(`${around?.id}:title`))?.focus({ preventScroll: true });
}

function say(element, text = "") {
  if (element.textContent !== text) element.textContent = text;
}

function showForms() {
  const settled = !unanswered();
  for (const control of all("input[name], select[name]")) {
    const text = state.texts[control.name] ?? "";
    control.setAttribute("aria-invalid", control.name in state.problems);
    // The server's word on a value may be older than what has been typed since.
    if (control.type === "file" || (!settled && control.dataset.filled)) continue;
    if (typing?.name === control.name) continue;
    control.dataset.filled = "true";
    if (control.type === "checkbox") control.checked = text === "on";
    else if (control.value !== text) control.value = text;
  }
  for (const each of all("[data-file]")) say(each, state.texts[each.dataset.file]);
  for (const each of all("[data-source]")) say(each, state.sources[each.dataset.source]);
  for (const each of all("[data-problem]")) {
    const problem = state.problems[each.dataset.problem];
    if (problem && problem !== each.textContent) unfold(each);
    say(each, problem);
  }
  document.querySelector("aside a[download]").setAttribute("aria-disabled", !state.valid);
  byId("disease-changed").hidden = !state.diseaseChanged;
}

function unfold(element) {
  for (let fold = element; (fold = fold.parentElement.closest("details")); ) fold.open = true;
}

function showPanel(panel, status) {
  const part = (selector) => panel.querySelector(`.status ${selector}`);
  const running = status.state === "running";
  Object.assign(panel.dataset, { state: status.state, stale: status.stale });
  say(part(".message"), status.message);
  say(part(".caution"), status.caution);
  part(".run").setAttribute("aria-disabled", running || status.state === "blocked");
  part(".cancel").setAttribute("aria-disabled", !running);
  if (status.share === null) part("progress").removeAttribute("value");
  else part("progress").value = status.share;
  for (const link of all("a[download]", panel)) link.setAttribute("aria-disabled", !status.final);
}

function show(news) {
  Object.assign(state, news.state);
  document.documentElement.lang = state.lang;
  if (Object.keys(news.regions).length) redraw(news.regions);
  showForms();
  for (const [name, status] of Object.entries(state.panels)) showPanel(byId(name), status);
  markWaiting();
  if (wanted && !unanswered()) {
    const link = wanted;
    wanted = null;
    if (link.isConnected) link.click();
  }
}

Shiny.addCustomMessageHandler("show", show);
Shiny.initializedPromise.then(() => {
  send("language", navigator.language.startsWith("ja") ? "ja" : "en");
});
$(document).on("shiny:disconnected", () => {
  document.body.classList.add("lost");
  for (const part of all("aside, main")) part.inert = true;
});
