// Draws the figures that picture.py sends, moves their ε-contour with the slider, and reports events.

const PLAY_SECONDS = 4;
const SNAP = 0.012; // of the slider's half-length, within which a drag settles on ε*

export default async function ({ parentElement, data, setTriggerValue }) {
  const root = parentElement.querySelector(".explorer");
  const view = (root.view ??= new Explorer(root));
  view.data = data;
  view.send = (event) => {
    view.sent = Math.max(view.sent, view.data.heard) + 1;
    setTriggerValue("event", { ...event, serial: view.sent });
  };
  if (!window.pseudodefectPlotly) {
    await new Promise((resolve) => addEventListener("pseudodefect-plotly", resolve, { once: true }));
  }
  view.update();
}

class Explorer {
  constructor(root) {
    this.find = (selector) => root.querySelector(selector);
    this.panes = new Map();
    this.sent = 0;
    this.input = this.find("input[type=range]");
    this.input.oninput = () => {
      const position = Number(this.input.value);
      this.pause();
      this.moveTo(this.dragging && Math.abs(position) < SNAP ? 0 : position);
    };
    this.input.onpointerdown = () => (this.dragging = true);
    this.input.onkeydown = () => (this.dragging = false);
    this.input.onchange = () => this.report();
    this.find(".star").onclick = () => {
      this.pause();
      this.moveTo(0);
      this.report();
    };
    this.find(".play").onclick = () => (this.playing ? (this.pause(), this.report()) : this.play());
    this.find(".curves input").onchange = (event) => this.send({ curves: event.target.checked });
  }

  update() {
    const { panes, slider, legend, curves, heard } = this.data;
    // What the server drew before it heard the last event must not undo that event.
    const late = heard < this.sent;
    this.find(".epsilon").hidden = !slider;
    this.find(".star").hidden = !slider?.star;
    this.find(".curves").hidden = curves === null;
    if (!late) this.find(".curves input").checked = Boolean(curves);
    this.find(".entries").innerHTML = legend.map(([symbol, text]) => `<div class="${symbol}"><p>${text}</p></div>`).join("");
    if (slider && (!late || slider.star !== this.known?.star)) this.follow(slider);
    if (slider && !this.playing) this.showEpsilon(this.positionOf(this.epsilon));

    for (const [name, pane] of this.panes) {
      if (!panes.some((wanted) => wanted.name === name)) {
        pane.remove();
        this.panes.delete(name);
      }
    }
    for (const wanted of panes) {
      if (!this.panes.has(wanted.name)) this.panes.set(wanted.name, new Pane(this, wanted.name));
      this.panes.get(wanted.name).update(wanted);
    }
    this.redraw();
  }

  // The server's ε is taken only when it is news, so that a redraw does not undo a drag.
  follow({ star, value }) {
    // A report has six digits, and the server moves one that they put past an end of the slider.
    const same = star === this.known?.star && Math.abs(value / this.known.value - 1) < 1e-5;
    this.known = { star, value };
    if (same) return;
    this.pause();
    this.epsilon = value;
  }

  // Positions run from -1 to 1. With an ε*, it sits at 0 and the scale is finest there.
  epsilonAt(position) {
    const { low, high, star } = this.data.slider;
    if (!star) return Math.exp((Math.log(low) * (1 - position) + Math.log(high) * (1 + position)) / 2);
    const span = Math.abs(Math.log(position < 0 ? low : high) - Math.log(star));
    const gentle = Math.min(span, 1.2);
    return star * Math.exp(gentle * position + (span - gentle) * position ** 3);
  }

  positionOf(epsilon) {
    if (epsilon === this.data.slider.star) return 0;
    let [left, right] = [-1, 1];
    while (right - left > 1e-6) {
      const middle = (left + right) / 2;
      if (this.epsilonAt(middle) < epsilon) left = middle;
      else right = middle;
    }
    return left;
  }

  moveTo(position) {
    if (!this.data.slider) return;
    this.epsilon = this.epsilonAt(position);
    this.showEpsilon(position);
    this.redraw();
  }

  showEpsilon(position) {
    const { star } = this.data.slider;
    const text = `ε = ${readable(this.epsilon)}`;
    this.input.value = position;
    this.input.setAttribute("aria-valuetext", text);
    this.find("output").textContent = text;
    this.find(".phase").innerHTML = !star
      ? "Shaded: where σ<sub>min</sub> ≤ ε."
      : this.epsilon === star
        ? "At ε*, the eigenvalues meet."
        : this.epsilon < star
          ? "Below ε*, they are still apart."
          : "Above ε*, they can meet with room to spare.";
  }

  report() {
    this.known.value = this.epsilon;
    this.send({ epsilon: this.epsilon === this.known.star ? null : this.epsilon });
  }

  play() {
    const end = this.data.slider.star ? 0 : 1;
    const here = this.positionOf(this.epsilon);
    const from = here < end - 0.05 ? here : -1;
    const began = performance.now();
    const step = () => {
      const done = Math.min((performance.now() - began) / 1000 / PLAY_SECONDS, 1);
      this.moveTo(end + (from - end) * (1 - done) ** 2);
      if (done < 1) this.playing = requestAnimationFrame(step);
      else this.pause(), this.report();
    };
    this.find(".play").ariaLabel = "Pause";
    step();
  }

  pause() {
    cancelAnimationFrame(this.playing);
    this.playing = undefined;
    this.find(".play").ariaLabel = "Play";
  }

  // At most one redraw a frame, however fast the slider moves.
  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined;
      for (const pane of this.panes.values()) pane.showEpsilon();
    });
  }

  // Where the meeting eigenvalues of A + tΔ are at t = ε/ε*. Their paths are sampled evenly in √(1 - t).
  travellers() {
    const { paths, slider } = this.data;
    if (!paths || !slider?.star || this.epsilon >= slider.star) return [];
    const at = Math.sqrt(1 - this.epsilon / slider.star) * (paths[0][0].length - 1);
    const k = Math.min(Math.floor(at), paths[0][0].length - 2);
    return paths.map((path) => path.map((axis) => axis[k] + (at - k) * (axis[k + 1] - axis[k])));
  }
}

function readable(value) {
  if (value >= 1e-3 && value < 1e4) return value.toPrecision(4);
  const [mantissa, power] = value.toExponential(2).split("e");
  const raised = [...String(Number(power))].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c]));
  return `${mantissa}×10${raised.join("")}`;
}
