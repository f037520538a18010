// Figures as files. A copy is drawn off screen, so that neither theme nor window matters.

const PRINT_DPI = 300;
const COLUMN_PX = 340; // 90 mm, a journal's column; a wide figure takes two
const LOWEST_PX = 260; // a widget's figures are lower, to fit a projector

const nameOf = ({ title }) => title?.text?.text ?? title?.text ?? "";

// What a figure needs under its title once it has left the page: whose walk, and which part of it.
function aboutOf(figure, { source, simulated }) {
  const tags = (figure.tags ?? []).map(String);
  const own = tags.filter((tag) => tag.startsWith("about: ")).map((tag) => tag.slice("about: ".length));
  const about = [...new Set([source, ...own])].filter(Boolean).join(" · ");
  const mark = simulated || tags.find((tag) => /^(partly )?simulated$/.test(tag));
  const isMarked = /simulated/i.test(`${nameOf(figure)} ${about}`);
  if (!mark || isMarked) return about;
  return about ? `${about} (${mark})` : mark;
}

// Draws a document `width` pixels wide, and returns what `use` makes of its views and their box.
async function offScreen(doc, rows, width, use) {
  const box = element(document.body, "div", "gl-off-screen");
  box.style.width = `${width}px`;
  const followsWindow = (sheet) => String(sheet).startsWith("@media");
  for (const root of doc.roots()) root.stylesheets = root.stylesheets.filter((sheet) => !followsWindow(sheet));
  try {
    const views = await draw(doc, rows, box);
    // Legends find their size a frame late. A hidden tab has no frames, and must not wait for ever.
    for (let frames = 0, calm = 0; calm < 2 && frames < 20; frames++) {
      await new Promise((done) => (requestAnimationFrame(done), setTimeout(done, 200)));
      calm = doc.is_idle ? calm + 1 : 0;
    }
    return await use(views, box.getBoundingClientRect());
  } finally {
    discard(doc);
    box.remove();
  }
}

function whiteCanvas({ width, height }, scale) {
  const size = { width: Math.round(width * scale), height: Math.round(height * scale) };
  const context = Object.assign(document.createElement("canvas"), size).getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, size.width, size.height);
  context.scale(scale, scale);
  return context;
}

// All of a document's figures as one PNG output of a notebook.
function pictureOf(doc, rows) {
  return offScreen(doc, rows, 900, (views, box) => {
    const context = whiteCanvas(box, Math.min(devicePixelRatio, 1.25)); // more would swell the file
    for (const view of views) {
      const { x, y, width, height } = view.el.getBoundingClientRect();
      if (width && height) context.drawImage(view.export("png").canvas, x - box.x, y - box.y, width, height);
    }
    const alt = doc.roots().map(nameOf).filter(Boolean).join("; ");
    return {
      output_type: "display_data",
      data: { "image/png": context.canvas.toDataURL().split(",")[1] },
      metadata: { "image/png": { width: box.width, alt }, gaitlab: {} },
    };
  });
}

// One of a document's figures as SVG text, one or two columns wide, with `about` under its title.
function svgOf(doc, index, wide, about) {
  const figure = doc.roots()[index];
  for (const other of [...doc.roots()]) if (other !== figure) doc.remove_root(other);
  for (const plot of figure.references()) {
    if (!("output_backend" in plot)) continue;
    plot.setv({ output_backend: "svg", border_fill_color: "#fff", background_fill_color: "#fff" });
    plot.height = Math.max(plot.height, LOWEST_PX);
    plot.renderers = plot.renderers.filter((renderer) => !renderer.tags.includes("selection"));
    // Until a legend is painted its glyphs have no size, and as SVG they would crowd out the plot.
    for (const key of plot.above) key.stylesheets = [...key.stylesheets, "svg { width: 18px; height: 16px }"];
  }
  if (about && figure.above) {
    const { Title, PlainText } = shared.library.require("models");
    const look = { text_font: "system-ui, Helvetica, Arial, sans-serif", text_font_size: "11px", text_font_style: "normal" };
    figure.above = [...figure.above, new Title({ text: new PlainText({ text: about }), text_color: "#5B636C", standoff: 4, ...look })];
    figure.height += 20;
  }
  return offScreen(doc, [[[1, 1]]], COLUMN_PX * (wide ? 2 : 1), ([view]) => {
    const svg = view.export("svg").ctx.get_svg();
    svg.setAttribute("viewBox", `0 0 ${view.bbox.width} ${view.bbox.height}`);
    return new XMLSerializer().serializeToString(svg);
  });
}

async function pngOf(svg) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(svg)}` });
  await image.decode();
  const context = whiteCanvas(image, PRINT_DPI / 96);
  context.drawImage(image, 0, 0);
  const png = await new Promise((done) => context.canvas.toBlob(done));
  // A browser states no resolution. This is PNG's pHYs chunk for 300 dpi, to follow the header.
  const resolution = Uint8Array.from(atob("AAAACXBIWXMAAC4jAAAuIwF4pT92"), (c) => c.charCodeAt(0));
  return new Blob([png.slice(0, 33), resolution, png.slice(33)]);
}
