// Text that fits a narrow plot. BokehJS lets it run off the edge, or over its neighbour.

const SAVE_PX = 50; // the menu in a figure's corner
const BESIDE_FRAME_PX = 72; // a usual y axis and right margin, before the layout knows them
const LINE_PX = 16;

const ruler = document.createElement("canvas").getContext("2d");

function widthOf(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

// The lines of `text`, broken at `breaks` so that each is at most `room` pixels wide if it can be.
function linesOf(text, font, room, breaks = /(?<= )/) {
  return text.split("\n").flatMap((paragraph) => {
    const lines = [""];
    for (const word of paragraph.split(breaks)) {
      const last = lines.at(-1);
      if (last && widthOf((last + word).trimEnd(), font) > room) lines.push(word);
      else lines[lines.length - 1] += word;
    }
    return lines.map((line) => line.trimEnd());
  });
}

// A title starts at the figure's edge, and wraps short of the Save menu.
function wrapTitles(require) {
  const title = require("models/annotations/title").TitleView.prototype;
  const { _init_text, _get_position } = title;
  title._init_text = async function () {
    await _init_text.call(this);
    const graphics = this._text_view.graphics.bind(this._text_view);
    this._text_view.graphics = () => {
      const box = graphics();
      const { bbox, el } = this.plot_view;
      const room = bbox.width - (el.closest(".gl-off-screen") ? 8 : SAVE_PX);
      const font = this.visuals.text.font_value();
      if (box.text && room > 0) box.text = linesOf(box.text, font, room, /(?<=[ _/])/).join("\n");
      return box;
    };
  };
  title._get_position = function () {
    const position = _get_position.call(this);
    return this.panel.side === "above" && this.model.align === "left" ? { ...position, sx: 2 } : position;
  };
}

// Names along an x axis wrap into their places, or else stand upright. Numbers thin out by themselves.
function wrapNames(require) {
  const axis = require("models/axes/axis").AxisView.prototype;
  const { compute_labels } = axis;
  axis.compute_labels = function (ticks) {
    const labels = compute_labels.call(this, ticks);
    const isNamed = this.model.ticker.type === "FixedTicker" && labels.items.some((l) => /\p{L}/u.test(l.text ?? ""));
    const width = this.plot_view.bbox.width - BESIDE_FRAME_PX;
    if (this.dimension !== 0 || !isNamed || ticks.length < 2 || !(width > 0)) return labels;
    const { start, end } = this.ranges[0];
    const room = (width * Math.abs(ticks[1] - ticks[0])) / Math.abs(end - start) - 5;
    const font = this.visuals.major_label_text.font_value();
    const wrapped = labels.items.map(({ text }) => linesOf(text, font, room));
    const widths = wrapped.map((lines) => Math.max(...lines.map((line) => widthOf(line, font))));
    const isLevel = widths.slice(1).every((each, i) => (each + widths[i]) / 2 <= room);
    for (const [i, label] of labels.items.entries()) {
      const upright = () => linesOf(label.text, font, 130).slice(0, Math.max(1, Math.floor(room / LINE_PX)));
      label.text = (isLevel ? wrapped[i] : upright()).join("\n");
    }
    const major_label_orientation = isLevel ? "horizontal" : "vertical";
    this.model.setv({ major_label_orientation }, { silent: true, sync: false });
    return labels;
  };
}

// In a layer that `Plot.optional` marked, a word is left out while it has too little room.
function hideCrowded(require) {
  const text = require("models/glyphs/text").TextView.prototype;
  const { _paint } = text;
  text._paint = function (context, indices, data) {
    const share = this.parent.model.tags.find((tag) => typeof tag === "number");
    if (!share) return _paint.call(this, context, indices, data);
    const all = [...indices];
    const crowds = (i, j) =>
      j !== i && this.sy[j] === this.sy[i] && this.swidth[i] > share * Math.abs(this.sx[j] - this.sx[i]);
    _paint.call(this, context, all.filter((i) => !all.some((j) => crowds(i, j))), data);
  };
}

function fitText({ require }) {
  for (const mend of [wrapTitles, wrapNames, hideCrowded]) mend(require);
}
