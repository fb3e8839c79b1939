// The players on a circle, coloured by state, and the edges between them.

const STATE_WORDS = {
  converged: 'converged', running: 'running', waiting: 'waiting', stopped: 'stopped',
  holding: 'holding others up', failed: 'failed', lost: 'out of touch', absent: 'absent',
};

/** @param {Player} player @return {boolean} */
const needsAttention = (player) => 
  ['holding', 'failed', 'lost', 'absent'].includes(player.state) || player.undelivered || player.failure !== '';

/** @param {number[]} from @param {number[]} to @param {number} margin @return {string[]} Shaft and head. */
function arrow([x1, y1], [x2, y2], margin) {
  const length = Math.hypot(x2 - x1, y2 - y1);
  const [dx, dy] = [(x2 - x1) / length, (y2 - y1) / length];
  // Off the centre line, so that opposite edges do not cover each other.
  const at = (along, aside) => `${x1 + dx * along - dy * (aside + 2)} ${y1 + dy * along + dx * (aside + 2)}`;
  const tip = length - margin;
  const head = Math.min(8, length / 4);
  return [`M${at(margin, 0)}L${at(tip, 0)}`, `M${at(tip, 0)}L${at(tip - head, head / 2.4)}L${at(tip - head, -head / 2.4)}Z`];
}

/** @param {View} view */
function drawGraph({players, edges}) {
  const count = players.length;
  const size = Math.max(1.5, Math.min(13, 170 / count));
  const place = (i, radius = 105) => [Math.sin, (a) => -Math.cos(a)].map((f) => radius * f(2 * Math.PI * i / count));
  const arrows = edges.map(([from, to]) => arrow(place(from), place(to), size + (count > 50 ? 0 : 2)));
  const opacity = Math.max(0.08, Math.min(0.7, 60 / edges.length));
  const parts = [
    svg('path', {d: arrows.map((a) => a[0]).join(''), stroke: 'var(--soft)', fill: 'none', opacity}),
    svg('path', {d: count > 50 ? '' : arrows.map((a) => a[1]).join(''), fill: 'var(--soft)', opacity: 0.8}),
  ];
  let labels = 0;
  const calmFirst = [...players.keys()].sort((a, b) => needsAttention(players[a]) - needsAttention(players[b]));
  for (const i of calmFirst) {
    const player = players[i];
    const [cx, cy] = place(i);
    const r = needsAttention(player) ? Math.max(size, 6) : size;
    parts.push(svg('circle', {cx, cy, r, fill: `var(--${player.state})`},
        svg('title', {}, `${player.name}: ${player.activity}`)));
    if (count > 24 && !(needsAttention(player) && ++labels <= 8)) continue;
    const [x, y] = place(i, 105 + r + 9);
    const anchor = Math.abs(x) < 20 ? 'middle' : x > 0 ? 'start' : 'end';
    const name = player.name.length > 11 ? `${player.name.slice(0, 10)}…` : player.name;
    parts.push(svg('text', {x, y: y + 4, 'text-anchor': anchor, 'font-weight': needsAttention(player) ? 700 : 400}, name));
  }
  byId('graph').replaceChildren(...parts);
  byId('graph-key').replaceChildren(...Object.entries(STATE_WORDS).flatMap(([state, words]) => {
    const number = players.filter((player) => player.state === state).length;
    return number > 0 ? [swatch(`var(--${state})`, `${number} ${words}`)] : [];
  }));
}
