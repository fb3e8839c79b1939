// A vector game by component: schedules against their limit, their spread, and prices.

/**
 * Axes for `size` components, with room for `values` and zero.
 * @param {number} size @param {number[]} values
 * @return {{x: function(number): number, y: function(number): number, parts: Element[]}}
 */
function componentAxes(size, values) {
  const [low, high] = [1.08 * Math.min(0, ...values), 1.08 * Math.max(1e-12, ...values)];
  const x = (k) => 48 + 506 * k / size;
  const y = (value) => 196 - 188 * (value - low) / (high - low);
  const step = [1, 2, 5, 10].map((f) => f * 10 ** Math.floor(Math.log10((high - low) / 5))).find((s) => (high - low) / s <= 6);
  const parts = [];
  for (let level = Math.ceil(low / step); level * step <= high; ++level) {
    parts.push(svg('path', {d: `M48 ${y(level * step)}H554`, stroke: 'var(--rule)'}),
        svg('text', {x: 42, y: y(level * step) + 4, 'text-anchor': 'end'}, formatNumber(level * step, 3)));
  }
  for (let k = 0; k < size; k += Math.ceil(size / 24)) {
    parts.push(svg('text', {x: x(k + 0.5), y: 212, 'text-anchor': 'middle'}, String(k + 1)));
  }
  return {x, y, parts};
}

/** @param {Object} axes @param {number[][]} spans From and to, by component. @param {number} margin @return {string} */
const bars = ({x, y}, spans, margin) =>
  spans.map(([from, to], k) => `M${x(k + margin)} ${y(from)}H${x(k + 1 - margin)}V${y(to)}H${x(k + margin)}Z`).join('');

/** @param {Object} axes @param {number[][]} levels Component and value. @param {string} color @return {Element} */
const dashes = ({x, y}, levels, color) => svg('path', {
  d: levels.map(([k, value]) => `M${x(k)} ${y(value)}H${x(k + 1)}`).join(''), stroke: color, 'stroke-width': 1.8,
});

/** @param {View} view */
function drawSchedules({players, limits, spread}) {
  const layers = spread ? [{name: 'total', action: spread.total}] : players;
  const size = Math.max(0, ...layers.map((layer) => layer.action.length));
  byId('schedules-card').hidden = size < 2;
  if (size < 2) return;
  const bounds = limits.filter((limit) => limit.isOnTotal)
      .flatMap(({component, atLeast, atMost}) => [[component, atLeast], [component, atMost]])
      .filter(([, value]) => value !== null);
  const [ups, downs] = [new Array(size).fill(0), new Array(size).fill(0)];
  const blocks = layers.map(({action}) => action.length < 2 ? [] : action.map((value, k) => {
    const stack = value > 0 ? ups : downs;
    return [stack[k], stack[k] += value];
  }));
  const axes = componentAxes(size, [...ups, ...downs, ...bounds.map(([, value]) => value)]);
  byId('schedules-title').textContent = spread ? 'Total of all schedules, by component' : 'Schedules, stacked by component';
  byId('schedules').replaceChildren(
      ...axes.parts,
      ...blocks.map((own, i) => svg('path', {fill: colorOf(i), d: bars(axes, own, 0.08)}, svg('title', {}, layers[i].name))),
      dashes(axes, bounds, 'var(--ink)'));
  byId('schedules-key').replaceChildren(...playerKey(layers), bounds.length ? swatch('var(--ink)', 'shared limit') : '');
}

/** @param {View} view */
function drawParts(view) {
  const {shown, count} = view.plans ?? {shown: []};
  byId('parts-card').hidden = shown.length === 0;
  if (shown.length === 0) return;
  const choice = byId('parts-player');
  const {name: chosen, parts, net} = shown.find(({name}) => name === choice.value) ?? shown[0];
  // Replacing the options would close an open list at every poll.
  if (choice.length !== shown.length || shown.some(({name}, k) => name !== choice.options[k].value)) {
    choice.replaceChildren(...shown.map(({name}) => new Option(name, name, false, name === chosen)));
  }
  choice.onchange = () => drawParts(view);
  const [ups, downs] = [net.map(() => 0), net.map(() => 0)];
  const blocks = parts.map(({values}) => values.map((value, k) => {
    const stack = value > 0 ? ups : downs;
    return [stack[k], stack[k] += value];
  }));
  const axes = componentAxes(net.length, [...ups, ...downs, ...net]);
  byId('parts').replaceChildren(
      ...axes.parts,
      ...blocks.map((own, i) => svg('path', {fill: colorOf(i), d: bars(axes, own, 0.08)}, svg('title', {}, parts[i].name))),
      dashes(axes, net.map((value, k) => [k, value]), 'var(--ink)'));
  byId('parts-key').replaceChildren(
      ...parts.map(({name}, i) => swatch(colorOf(i), name)), swatch('var(--ink)', 'net'),
      count > shown.length ? `The first ${shown.length} of ${count} players; --csv and --json have them all.` : '');
}

/** @param {View} view */
function drawSpread({spread}) {
  byId('spread-card').hidden = !spread;
  if (!spread) return;
  const {quantiles} = spread;
  const axes = componentAxes(quantiles.length, quantiles.flat());
  const band = (from, to, opacity) =>
    svg('path', {fill: colorOf(2), opacity, d: bars(axes, quantiles.map((q) => [q[from], q[to]]), 0)});
  byId('spread').replaceChildren(
      ...axes.parts, band(0, 4, 0.2), band(1, 3, 0.5), dashes(axes, quantiles.map((q, k) => [k, q[2]]), 'var(--ink)'));
  byId('spread-key').replaceChildren(
      swatch(`${colorOf(2)}44`, 'all players'), swatch(`${colorOf(2)}aa`, 'the middle half'), swatch('var(--ink)', 'median'));
}

/** @param {View} view */
function drawPrices({limits}) {
  const rows = limits.filter((limit) => limit.component !== null);
  const names = [...new Set(rows.filter((limit) => limit.price !== 0).map((limit) => limit.name))];
  byId('prices-card').hidden = names.length === 0;
  if (names.length === 0) return;
  const axes = componentAxes(rows.reduce((size, limit) => Math.max(size, limit.component + 1), 0), rows.map((limit) => limit.price));
  const levels = (name) => rows.filter((limit) => limit.name === name).map((limit) => [limit.component, limit.price]);
  byId('prices').replaceChildren(...axes.parts, ...names.map((name, k) => dashes(axes, levels(name), colorOf(k + 1))));
  byId('prices-key').replaceChildren(...names.map((name, k) => swatch(colorOf(k + 1), name)));
}
