// Habits of BokehJS that slow each repaint. Our plots need none of them, and this copy is ours alone.

// These make the browser restyle the page in the middle of a repaint.
function avoidRestyling({ require }) {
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

  // It moves an empty element to wherever a layer's data lie.
  require("models/renderers/glyph_renderer").GlyphRendererView.prototype.update_position = () => {};

  // It rebuilds a legend whenever the data behind an entry change.
  const legend = require("models/annotations/legend").LegendView.prototype;
  const { _render_items } = legend;
  legend._render_items = function () {
    const shown = this.model.items.map((item) => item.visible).join();
    if (shown !== this.shown || this._should_rerender_items) _render_items.call(this);
    this.shown = shown;
  };
}

// It prepares each layer in five looks: plain, selected, unselected, muted and thinned.
// A layer of a `Plot` has only the first, which can therefore stand in for the others.
function prepareOneLook({ require }) {
  const renderer = require("models/renderers/glyph_renderer").GlyphRendererView.prototype;
  const { lazy_initialize } = renderer;
  renderer.lazy_initialize = async function () {
    await lazy_initialize.call(this);
    const { selection_glyph, nonselection_glyph, muted_glyph } = this.model;
    if (selection_glyph || nonselection_glyph || muted_glyph) return;
    for (const look of [this.selection_glyph, this.nonselection_glyph, this.muted_glyph, this.decimated_glyph]) {
      for (const step of ["set_data", "set_visuals", "after_visuals", "after_lazy_visuals", "map_data"]) {
        look[step] = () => {};
      }
      look.paint = (...what) => this.glyph.paint(...what);
    }
  };
}
