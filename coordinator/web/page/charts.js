// Actions and convergence by round.

/** @type {Map<string, {chart: Dygraph, series: number}>} */
const charts = new Map();

/** @param {string} id @param {number[]} rounds @param {Array<Array<?number>>} series @param {Object} options */
function plot(id, rounds, series, options) {
  const rows = rounds.map((round, k) => [round, ...series.map((values) => values[k])]);
  const old = charts.get(id);
  const isEmpty = !series.some((values) => values.some((value) => value !== null));
  if (old?.series === series.length && !isEmpty) return old.chart.updateOptions({file: rows, ...options});
  old?.chart.destroy();
  charts.delete(id);
  byId(id).replaceChildren(isEmpty ? html('p', {class: 'key'}, 'Nothing to show yet.') : '');
  if (isEmpty) return;
  charts.set(id, {series: series.length, chart: new Dygraph(byId(id), rows, {
    // Numbers only, since dygraphs writes labels as markup.
    labels: ['round', ...series.map((_, k) => String(k))],
    legend: 'never', interactionModel: {}, connectSeparatedPoints: true, xRangePad: 6, yRangePad: 6,
    strokeWidth: series.length > 30 ? 0.8 : 1.8, gridLineColor: 'rgba(128, 138, 153, .25)',
    axisLineColor: 'rgba(128, 138, 153, .6)', ...options,
  })});
}

/** @param {Object} y @return {Object} */
const axesWith = (y) => ({
  x: {drawGrid: false, pixelsPerLabel: 60, axisLabelFormatter: (round) => Number.isInteger(round) ? String(round) : ''},
  y: {axisLabelWidth: 46, pixelsPerLabel: 36, axisLabelFormatter: (value) => formatNumber(value, 4), ...y},
});

/** @param {number} low @param {number} high @return {Array<{v: number, label: string}>} */
function powersOfTen(low, high) {
  const [first, last] = [Math.ceil(Math.log10(low)), Math.floor(Math.log10(high))];
  const stride = Math.ceil((last - first + 1) / 7);
  const ticks = [];
  for (let power = last; power >= first && ticks.length < 9; power -= stride) ticks.push({v: 10 ** power, label: `1e${power}`});
  return ticks;
}

/** @param {View} view */
function drawActions({history, players}) {
  const showKey = () => byId('actions-key').replaceChildren(...playerKey(players));
  plot('actions', history.rounds, history.actions.map((series) => series.values), {
    colors: history.actions.map((series) => colorOf(series.player)),
    axes: axesWith({}),
    highlightCircleSize: 0,
    highlightSeriesOpts: {strokeWidth: 3, highlightCircleSize: 4},
    highlightSeriesBackgroundAlpha: 1,
    highlightCallback(event, round, points, row, label) {
      const {player, component, values} = history.actions[Number(label)];
      const name = players[player].name + (players[player].size > 1 ? `, component ${component + 1}` : '');
      byId('actions-key').replaceChildren(swatch(colorOf(player), `${name}: ${formatNumber(values[row])} in round ${round}`));
    },
    unhighlightCallback: showKey,
  });
  if (!byId('actions').matches(':hover')) showKey();
}

/** @param {View} view */
function drawConvergence({history, method}) {
  const series = [history.gap, history.disagreement].map((values) => values.map((value) => value > 0 ? value : null));
  const powers = series.flat().filter((value) => value !== null).map(Math.log10);
  const valueRange = [10 ** Math.floor(Math.min(...powers) - 0.01), 10 ** Math.ceil(Math.max(...powers) + 0.01)];
  plot('convergence', history.rounds, series, {
    colors: [colorOf(4), colorOf(6)], logscale: true, axes: axesWith({ticker: powersOfTen, valueRange}),
    drawPoints: true, pointSize: history.rounds.length > 40 ? 0 : 2.5, series: {0: {pointSize: 3}},
  });
  byId('convergence-key').replaceChildren(
      swatch(colorOf(4), method === 'consensus' ? 'gap, when verified' : 'gap: what a player could save'),
      swatch(colorOf(6), method === 'consensus' ? 'disagreement between estimates' : 'distance to best reply'));
}
