// The browser's half of screen.py. Places are shares of the picture, from its top left corner.

const REST = 300; // milliseconds without a new frame, after which a sharper one is asked for
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function add(parent, tag, name) {
  const element = parent.appendChild(document.createElement(tag));
  element.className = name;
  return element;
}

function describe(areas, x, y) {
  const area = areas.find(({ place: [l, t, r, b] }) => x >= l && x <= r && y >= t && y <= b);
  if (!area) return { text: "" };
  const [left, top, right, bottom] = area.place;
  const shares = [(x - left) / (right - left), (bottom - y) / (bottom - top)];
  const values = area.axes.map(([low, high, log], i) => {
    const value = log ? low * (high / low) ** shares[i] : low + (high - low) * shares[i];
    return Number(value.toPrecision(4));
  });
  const text = `${values.length ? `(${values.join(", ")})` : ""} ${area.tip}`.trim();
  return { text, clickable: area.clickable };
}

// A slider without a step would jump a tenth of its range at each arrow key.
function nudgeSlider(event) {
  const slider = event.target.closest(".noUi-target")?.noUiSlider;
  const arrow = ARROWS[event.key];
  if (!slider || !arrow || slider.options.step) return;
  const { min, max } = slider.options.range;
  slider.set(Number(slider.get()) + ((arrow[0] - arrow[1]) * (max - min)) / 100);
  event.preventDefault();
  event.stopPropagation();
}

// A click on a slider's number would only place the caret, and typing would then garble it.
function selectNumber({ target }) {
  if (target.matches(".widget-readout")) getSelection().selectAllChildren(target);
}

function render({ model, el }) {
  el.classList.add("sl-screen");
  const stage = add(el, "div", "sl-stage");
  const image = Object.assign(new Image(), { className: "sl-picture" });
  const cross = add(stage, "div", "sl-cross");
  const pointer = add(stage, "div", "sl-pointer");
  const status = add(stage, "div", "sl-status");
  const readout = add(el, "div", "sl-readout");
  const [width, height] = model.get("shape");
  stage.style.cssText = `aspect-ratio: ${width} / ${height}; max-width: ${width}px`;
  readout.style.height = `${model.get("lines") * 1.45}em`;
  stage.tabIndex = readout.tabIndex = image.draggable = 0;
  stage.setAttribute("role", "application");
  stage.setAttribute("aria-label", "Live figure. Arrow keys move a cross, and Enter clicks there.");
  pointer.setAttribute("aria-live", "polite");
  status.setAttribute("role", "status");

  let timer, place;
  let [asked, shown] = [0, 0];
  // A frame is decoded out of sight first, so the picture is never blank in between.
  async function show(bytes) {
    const [ticket, next] = [++asked, new Image()];
    next.src = URL.createObjectURL(new Blob([bytes], { type: "image/jpeg" }));
    await next.decode().catch(() => {});
    const unused = ticket > shown ? image.src : next.src;
    if (ticket > shown) [shown, image.src] = [ticket, next.src];
    URL.revokeObjectURL(unused);
    // Not sooner: in a cell out of sight, Chromium may never lay out an image that began empty.
    if (!image.parentNode) stage.prepend(image);
  }
  function update() {
    show(model.get("frame"));
    image.alt = model.get("alt");
    readout.innerHTML = model.get("readout"); // escaped by readouts.py
    clearTimeout(timer);
    timer = setTimeout(() => {
      const dense = devicePixelRatio * (stage.clientWidth || width) > 1.1 * width;
      if (dense) model.send({ sharpen: model.get("serial") });
    }, REST);
  }
  function point(x, y) {
    const { text, clickable } = describe(model.get("areas"), x, y);
    pointer.textContent = text;
    stage.style.cursor = clickable ? "crosshair" : "";
  }
  function where(event) {
    const box = stage.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
  }
  function moveCross(dx, dy) {
    const areas = model.get("areas");
    const [left, top, right, bottom] = (areas.find((a) => a.clickable) ?? areas[0]).place;
    place ??= [(left + right) / 2, (top + bottom) / 2];
    place = [place[0] + (dx * height) / width, place[1] + dy].map((v) => Math.min(1, Math.max(0, v)));
    cross.style.cssText = `left: ${100 * place[0]}%; top: ${100 * place[1]}%`;
    point(...place);
  }

  stage.onpointermove = (event) => point(...where(event));
  stage.onpointerleave = stage.onblur = () => (pointer.textContent = "");
  stage.onclick = (event) => model.send({ click: where(event) });
  stage.onfocus = () => stage.matches(":focus-visible") && moveCross(0, 0);
  // Without this mark JupyterLab takes the arrow keys and Enter for its own shortcuts.
  stage.dataset.lmSuppressShortcuts = "true";
  stage.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow && event.key !== "Enter" && event.key !== " ") return;
    moveCross(...(arrow ?? [0, 0]).map((v) => v * (event.shiftKey ? 0.004 : 0.025)));
    if (!arrow) model.send({ click: place });
    event.preventDefault();
    event.stopPropagation();
  };
  const listening = new AbortController();
  const helpers = { keydown: nudgeSlider, click: selectNumber, focusin: selectNumber };
  for (const [type, help] of Object.entries(helpers)) {
    const mine = (event) => el.closest(".sl-view")?.contains(event.target) && help(event);
    window.addEventListener(type, mine, { capture: true, signal: listening.signal });
  }

  model.on("change:serial", update);
  model.on("change:status", () => (status.textContent = model.get("status")));
  model.on("msg:custom", ({ sharp }, buffers) => sharp === model.get("serial") && show(buffers[0]));
  update();
  return () => {
    clearTimeout(timer);
    listening.abort();
    URL.revokeObjectURL(image.src);
  };
}

export default { render };
