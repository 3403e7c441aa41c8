// One picture: its Plotly figure, its zoom buttons, and the events that it reports.

const UNITS = 2000; // the height of the layer under the figure, in its own coordinates

class Pane {
  constructor(explorer, name) {
    this.explorer = explorer;
    this.name = name;
    this.element = explorer.find("template").content.firstElementChild.cloneNode(true);
    this.element.dataset.name = name;
    this.find = (selector) => this.element.querySelector(selector);
    this.plot = this.find(".plot");
    explorer.find(".panes").append(this.element);
    const actions = {
      back: () => explorer.send({ back: name }),
      reset: () => this.zoomTo(null),
      in: () => this.zoomBy(0.5),
      out: () => this.zoomBy(2),
    };
    for (const button of this.element.querySelectorAll("button")) button.onclick = actions[button.dataset.action];
    this.sizes = new ResizeObserver(() => {
      if (!this.element.isConnected) this.remove();
      else if (this.drawn && this.plot.offsetWidth) pseudodefectPlotly.Plots.resize(this.plot);
    });
    this.sizes.observe(this.plot);
  }

  remove() {
    this.sizes.disconnect();
    pseudodefectPlotly.purge(this.plot);
    this.drawn = false;
    this.element.remove();
  }

  update({ title, note, empty, zoomed, figure, version }) {
    this.find(".title").textContent = this.element.ariaLabel = title;
    this.find(".note").textContent = note;
    this.find(".empty").textContent = empty;
    this.find(".empty").hidden = Boolean(figure);
    for (const button of this.element.querySelectorAll("button")) {
      button.hidden = !figure || (!zoomed && !button.ariaLabel);
    }
    this.zoomed = zoomed;
    if (version === this.version) return;
    this.version = version;
    this.find(".under").style.visibility = figure ? "visible" : "hidden";
    if (!figure) {
      pseudodefectPlotly.purge(this.plot);
      this.drawn = false;
      return;
    }
    const { data, layout } = JSON.parse(figure);
    // On a touch screen a drag must scroll the page; the buttons zoom.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    const config = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
    this.shade(layout);
    pseudodefectPlotly.react(this.plot, data, layout, config);
    if (!this.drawn) this.listen();
    this.drawn = true;
  }

  listen() {
    const eigenvalue = (event) => event.points.find((point) => point.data.name === "Eigenvalues");
    this.plot.on("plotly_relayout", (change) => {
      if (!Object.keys(change).some((key) => key.includes("axis.range"))) return;
      this.shade(this.plot.layout);
      this.zoomTo(this.edges());
    });
    this.plot.on("plotly_doubleclick", () => this.zoomed && this.zoomTo(null));
    this.plot.on("plotly_hover", (event) => this.plot.classList.toggle("over-eigenvalue", !!eigenvalue(event)));
    this.plot.on("plotly_click", (event) => {
      const point = eigenvalue(event);
      if (point) this.explorer.send({ start: [point.x, point.y] });
    });
  }

  edges() {
    return [...this.plot.layout.xaxis.range, ...this.plot.layout.yaxis.range];
  }

  zoomTo(to) {
    this.explorer.send({ zoom: this.name, to });
  }

  zoomBy(factor) {
    const [left, right, bottom, top] = this.edges();
    const scaled = (a, b) => [-1, 1].map((side) => a / 2 + b / 2 + (side * factor * (b - a)) / 2);
    this.zoomTo([...scaled(left, right), ...scaled(bottom, top)]);
  }

  // The layer under the figure is fitted into the margins just as Plotly fits its equal axes.
  shade({ meta, xaxis, yaxis }) {
    const [left, right, bottom, top] = [...xaxis.range, ...yaxis.range];
    const width = (UNITS * (right - left)) / (top - bottom);
    this.place = ([x, y]) =>
      [((x - left) / (right - left)) * width, ((top - y) / (top - bottom)) * UNITS].map((u) => u.toFixed(1));
    this.grid = { re: doubles(meta.re), im: doubles(meta.im), heights: doubles(meta.heights) };
    this.find(".under").setAttribute("viewBox", `0 0 ${width} ${UNITS}`);
    this.find(".under svg").setAttribute("width", width);
    this.find(".under svg").setAttribute("height", UNITS);
    this.find(".tints").setAttribute("fill", meta.tint);
    this.find(".tints").innerHTML = Array.from(doubles(meta.levels), (h) => `<path d="${this.outline(h)}"/>`).join("");
    this.showEpsilon();
  }

  outline(height) {
    return loopsAt(this.grid, height).map((loop) => `M${loop.map(this.place).join("L")}Z`).join("");
  }

  showEpsilon() {
    if (!this.grid) return;
    const { epsilon, data } = this.explorer;
    this.find(".moving").setAttribute("d", data.slider ? this.outline(Math.log10(epsilon)) : "");
    const dots = this.explorer.travellers().map((point) => `M${this.place(point)}h0`);
    this.find(".travellers").setAttribute("d", dots.join(""));
  }
}

function doubles(base64) {
  return new Float64Array(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
}
