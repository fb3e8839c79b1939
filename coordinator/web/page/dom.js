// Builds the page from nodes and text alone, so that nothing a user wrote can
// become markup.

/**
 * @typedef {{name: string, state: string, activity: string, action: number[], size: number, sum: number,
 *   cost: ?number, gap: ?number, gapBound: ?number, gapUncertainty: ?number, measurements: number,
 *   latency: ?number, undelivered: boolean, failure: string}} Player
 * @typedef {{name: string, component: ?number, isOnTotal: boolean, atLeast: ?number,
 *   atMost: ?number, used: number, price: number}} Limit
 * @typedef {{rounds: number[], gap: Array<?number>, disagreement: Array<?number>,
 *   actions: Array<{player: number, component: number, values: Array<?number>}>}} Trace
 * @typedef {{name: string, method: string, outcome: string, reason: string, protocol: string, protocolReason: string,
 *   round: number, revision: number, heldUpBy: string[], resultAge: ?string, players: Player[],
 *   edges: number[][], limits: Limit[], history: Trace, settings: string,
 *   spread: ?{total: number[], quantiles: number[][]}}} View
 */

const PALETTE = ['#3b7ddd', '#e8833a', '#2ea37a', '#c9579f', '#8a6fdf', '#c2a018', '#35a8c4', '#d9534f'];

/** @param {string} id @return {HTMLElement} */
const byId = (id) => document.getElementById(id);

/** @param {number} player @return {string} */
const colorOf = (player) => PALETTE[player % PALETTE.length];

/** @param {Element} node @param {Object} attributes @param {Array<Node|string>} children @return {Element} */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

/** @param {string} tag @param {Object} attributes @param {...(Node|string)} children @return {Element} */
const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Object} attributes @param {...(Node|string)} children @return {Element} */
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(byId('graph').namespaceURI, tag), attributes, children);

/** @param {string} color @param {string} text @return {Element} */
const swatch = (color, text) => html('span', {}, html('i', {class: 'dot', style: `background: ${color}`}), text);

/** @param {Player[]} players @return {Array<Node|string>} */
const playerKey = (players) => players.length > PALETTE.length ?
  [`${players.length} players; point at one for its name`] : players.map((p, i) => swatch(colorOf(i), p.name));

/** @param {?number} value @param {number} digits @return {string} */
function formatNumber(value, digits = 6) {
  if (value === null) return '–';
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(digits));
  return size === 0 || (size >= 1e-3 && size < 1e7) ? String(rounded) : rounded.toExponential();
}

/** @param {number} seconds @return {string} */
function formatSeconds(seconds) {
  if (seconds < 1e-4) return '< 0.1 ms';
  return seconds < 1 ? `${formatNumber(1000 * seconds, 2)} ms` : `${formatNumber(seconds, 3)} s`;
}
