// BokehJS, which comes from the kernel once a page and stays apart from any copy the page has.

const shared = (globalThis.gaitlabBokeh ??= { library: null, loading: null, views: new Set() });

function loadLibrary(bytes) {
  const scope = {};
  new Function(new TextDecoder().decode(bytes)).call(scope);
  quicken(scope.Bokeh);
  fitText(scope.Bokeh);
  return scope.Bokeh;
}

// Four habits of BokehJS make the browser restyle the page during each repaint, which then takes
// about twice as long. Our plots need none of them, and this copy of BokehJS is ours alone.
function quicken({ require }) {
  // It asks CSS for an override of every colour and font.
  require("core/visuals/visual").VisualProperties.prototype._get_css_value = () => "";

  // It asks CSS for the plot's font size before each axis, though all our sizes are in pixels.
  const plot = require("models/plots/plot_canvas").PlotView.prototype;
  Object.defineProperty(plot, "base_font_size", { get: () => 13 });

  // It rewrites each renderer's style sheet, changed or not.
  const sheet = require("core/dom").InlineStyleSheet.prototype;
  const { replace } = sheet;
  sheet.replace = function (css, styles) {
    if (styles || css !== this.el.textContent) replace.call(this, css, styles);
  };

  // It rebuilds a legend whenever the data behind an entry change.
  const legend = require("models/annotations/legend").LegendView.prototype;
  const { _render_items } = legend;
  legend._render_items = function () {
    const shown = this.model.items.map((item) => item.visible).join();
    if (shown !== this.shown || this._should_rerender_items) _render_items.call(this);
    this.shown = shown;
  };
}

function element(parent, tag, className = "", properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, ...properties }));
}

// A Bokeh document from its JSON, with each fixed colour in `swaps` replaced.
function documentFrom(json, swaps) {
  const doc = shared.library.require("document").Document.from_json(json);
  for (const model of doc.all_models) {
    for (const property of model) {
      if (!property.attr.endsWith("_color") || property.is_unset) continue;
      const old = property.get_value();
      const color = swaps.get(old?.value ?? old);
      if (color) model.setv({ [property.attr]: old.value ? { ...old, value: color } : color }, { sync: false });
    }
  }
  return doc;
}

function jsonOf(doc) {
  return JSON.parse(doc.to_json_string(false));
}

// Draws a document's figures in `parent`. Each of `rows` lists its stacks as [width, figures].
async function draw(doc, rows, parent) {
  const places = rows.flatMap((stacks) => {
    const row = element(parent, "div", "gl-row");
    return stacks.flatMap(([width, count]) => {
      const stack = element(row, "div", "gl-stack");
      stack.style.flexGrow = width;
      return Array.from({ length: count }, () => element(stack, "div", "gl-figure"));
    });
  });
  const { add_document_standalone } = shared.library.require("embed/standalone");
  const views = await add_document_standalone(doc, parent, places);
  return doc.roots().map((root) => views.get(root));
}

function discard(doc) {
  for (const view of [...(doc.views_manager?.roots ?? [])]) view.remove();
  const { documents } = shared.library.require("document");
  if (documents.includes(doc)) documents.splice(documents.indexOf(doc), 1);
}
