// What runs in the browser. It is text, since a build may rewrite the source of a function.

/** A report may hold hundreds of figures, so each is drawn when it nears the window, or before printing. */
export const FIGURE_SCRIPT = `
const waiting = new Set(document.querySelectorAll(".plot"));
function draw(element) {
  if (!waiting.delete(element)) return;
  const { data, layout, frames, cells } = JSON.parse(element.nextElementSibling.textContent);
  Plotly.newPlot(element, { data, layout, frames, config: {
    responsive: true, displaylogo: false, showSendToCloud: false,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "autoScale2d"], toImageButtonOptions: { scale: 2 },
  } }).then(() => cells && showCells(element, cells));
}
const watcher = new IntersectionObserver((entries) => {
  for (const entry of entries) if (entry.isIntersecting) draw(entry.target);
}, { rootMargin: "1200px" });
for (const element of waiting) watcher.observe(element);`;

/** A menu shows one panel of its own chooser; a picker, one of each chooser that is tied to it. */
export const CHOICE_SCRIPT = `
function choose(chooser, select) {
  const panels = [...chooser.querySelectorAll(":scope > div")];
  const every = select.selectedIndex === select.length - 1;
  const places = chooser.dataset.places?.split(",").map(Number) ?? panels.map((_, i) => i);
  panels.forEach((panel, i) => panel.hidden = !every && places[i] !== select.selectedIndex);
  chooser.classList.toggle("every", every);
  const absent = chooser.querySelector(":scope > .absent");
  if (!absent) return;
  absent.hidden = panels.some((panel) => !panel.hidden);
  absent.firstElementChild.textContent = select.selectedOptions[0].text;
}
for (const select of document.querySelectorAll(".chooser select, .pickers select")) {
  const { picker } = select.dataset;
  const choosers = picker
    ? document.querySelectorAll('.chooser[data-picker="' + picker + '"]')
    : [select.closest(".chooser")];
  select.addEventListener("change", () => {
    // Panels above the window change their height, which must not move the section that is being read.
    const read = [...document.querySelectorAll("section")]
      .find((section) => section.getBoundingClientRect().bottom > innerHeight / 3);
    const top = read?.getBoundingClientRect().top;
    for (const chooser of choosers) choose(chooser, select);
    if (read) scrollBy(0, read.getBoundingClientRect().top - top);
  });
}`;

/** Paper has no clicks and no scroll bars: all that is folded is opened, and a wide table is shrunk to fit. */
export const PRINT_SCRIPT = `
const folded = [];
addEventListener("beforeprint", () => {
  folded.push(...document.querySelectorAll("details:not([open])"));
  for (const details of folded) details.open = true;
  for (const element of waiting) if (!element.closest("[hidden]")) draw(element);
  for (const table of document.querySelectorAll("table")) {
    table.style.width = "872px";
    if (table.offsetWidth > 872) table.style.zoom = 872 / table.offsetWidth;
    table.style.width = "";
  }
});
addEventListener("afterprint", () => {
  for (const details of folded.splice(0)) details.open = false;
  for (const table of document.querySelectorAll("table")) table.style.zoom = "";
});`;

/** Unpacks what `packedCells` gives, paints every cell, reads the one under the pointer, and keeps scale bars in view. */
export const MAP_SCRIPT = `
async function inflated(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw"))).arrayBuffer();
}
async function unpacked(map) {
  const [bytes, values, shades] = await Promise.all([map.places, map.values, map.shades].map(inflated));
  const planes = new Uint8Array(bytes), count = map.grid.rows * map.grid.cols;
  const placeAt = (cell) => {
    let place = 0;
    for (let at = planes.length - count + cell; at >= 0; at -= count) place = 256 * place + planes[at];
    return place - 1;
  };
  return { ...map, placeAt, values: new Float64Array(values), shades: new Uint8Array(shades) };
}
function painted({ grid: { rows, cols }, placeAt, shades, colours }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: cols, height: rows });
  const image = new ImageData(cols, rows), pixels = new Uint32Array(image.data.buffer);
  const opaque = new Uint32Array(Uint8Array.from(colours.flatMap((colour) => [...colour, 255])).buffer);
  for (let cell = 0; cell < pixels.length; cell++) {
    const place = placeAt(cell);
    if (place >= 0) pixels[cell] = opaque[shades[place]];
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas.toDataURL();
}
function readCell(element, maps, event) {
  const box = element.getBoundingClientRect();
  for (const [i, { grid, placeAt, values, label, labels }] of maps.entries()) {
    const [across, down] = ["xaxis", "yaxis"].map((name) => element._fullLayout[name + (i > 0 ? i + 1 : "")]);
    const [left, top] = [event.clientX - box.left, event.clientY - box.top];
    const [right, below] = [left - across._offset, top - down._offset];
    if (right < 0 || below < 0 || right > across._length || below > down._length) continue;
    const col = Math.floor((across.p2l(right) - grid.west) / grid.cellWidth);
    const row = Math.floor((grid.north - down.p2l(below)) / grid.cellHeight);
    const place = col >= 0 && col < grid.cols && row >= 0 && row < grid.rows ? placeAt(row * grid.cols + col) : -1;
    if (place < 0) continue;
    const [x, y] = [grid.west + (col + 0.5) * grid.cellWidth, grid.north - (row + 0.5) * grid.cellHeight];
    return {
      x: left, y: top, color: "#25303a", hovertemplateLabels: {}, eventData: [{ x, y, z: values[place] }],
      hovertemplate: (labels?.[place] ?? label) + "<br>at %{x:,.9~r}, %{y:,.9~r}<extra></extra>",
    };
  }
}
function scaleBarsInView({ layout, _fullLayout }) {
  return (layout.shapes ?? []).flatMap(({ name, xref }, i) => {
    if (name !== "scale bar") return [];
    const [west, east] = _fullLayout[xref.replace("x", "xaxis")].range;
    const [digits, exponent] = ((east - west) / 4).toExponential().split("e").map(Number);
    const metres = Number((digits >= 5 ? 5 : digits >= 2 ? 2 : 1) + "e" + exponent);
    const text = metres >= 1000 ? metres / 1000 + " km" : metres + " m";
    return Object.entries({ x0: west, x1: west + metres, "label.text": text })
      .map(([key, value]) => ["shapes[" + i + "]." + key, value]);
  });
}
async function showCells(element, cells) {
  const maps = await Promise.all(cells.map(unpacked));
  // Plotly clears its own layer of labels whenever it finds no trace under the pointer.
  const own = element.querySelector(".hoverlayer");
  const layer = own.parentNode.insertBefore(own.cloneNode(), own);
  let isOnTrace = false, isPainted = false;
  const point = (event) => {
    layer.replaceChildren();
    const found = event && !event.buttons && !isOnTrace && readCell(element, maps, event);
    if (found) Plotly.Fx.loneHover(found, { container: layer, outerContainer: element, gd: element });
  };
  element.addEventListener("pointermove", point);
  element.addEventListener("click", point);
  element.addEventListener("mouseleave", () => point());
  element.on("plotly_hover", () => {
    isOnTrace = true;
    point();
  });
  element.on("plotly_unhover", () => isOnTrace = false);
  element.on("plotly_relayout", (change) => {
    if (!Object.keys(change).some((key) => /^[xy]axis/.test(key))) return;
    point();
    const pictures = isPainted ? [] : maps.map((map, i) => ["images[" + i + "].source", painted(map)]);
    isPainted = true;
    Plotly.relayout(element, Object.fromEntries([...pictures, ...scaleBarsInView(element)]));
  });
}`;
