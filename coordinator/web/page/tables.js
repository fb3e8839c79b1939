// The banner and the tables.

const MOST_PLAYERS_LISTED = 200;
const WORST_PLAYERS_LISTED = 30;

/** @param {number[]} textColumns @param {Array<Node|string>} cells @param {string} tag @return {Element} */
const tableRow = (textColumns, cells, tag = 'td') =>
  html('tr', {}, ...cells.map((cell, k) => html(tag, textColumns.includes(k) ? {class: 'text'} : {}, cell)));

/** @param {string[]} names @return {string} */
const shortList = (names) => names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '');

/** @param {View} view */
function drawBanner({name, method, revision, outcome, reason, protocol, protocolReason, round, heldUpBy, resultAge, players}) {
  const isHeldUp = heldUpBy.length > 0;
  const headline = isHeldUp ? `Held up by ${shortList(heldUpBy)}` : {
    converged: 'Equilibrium found and verified', running: 'Solving', waiting: 'Waiting to start',
    stopped: 'Stopped without a verified equilibrium', failed: 'Failed',
  }[outcome];
  const gaps = players.map((player) => player.gap).filter((gap) => gap !== null);
  const figures = {
    'Players': players.length.toLocaleString('en'),
    'Round': round.toLocaleString('en'),
    'Measurements each': Math.max(0, ...players.map((player) => player.measurements)).toLocaleString('en'),
    'Largest gap': formatNumber(gaps.length ? Math.max(...gaps) : null, 2),
    ...resultAge && {'Age of the result': resultAge},
  };
  const warnings = Object.entries({
    'Going on without': players.filter((player) => player.state === 'absent'),
    'No current result at the plant of': players.filter((player) => player.undelivered && player.state !== 'absent'),
  }).filter(([, some]) => some.length > 0).map(([words, some]) => `${words} ${shortList(some.map((player) => player.name))}`);
  byId('warnings').replaceChildren(...warnings.map((warning) => html('p', {}, warning)));
  document.title = `${headline} · ${name || 'nashd'}`;
  byId('banner').style.setProperty('--state', `var(--${isHeldUp ? 'holding' : outcome})`);
  byId('title').textContent = ['nashd', name, method, revision > 0 && `revision ${revision}`].filter(Boolean).join(' · ');
  byId('outcome').textContent = headline;
  byId('reason').textContent = reason.charAt(0).toUpperCase() + reason.slice(1);
  byId('protocol').textContent = protocol && `Protocol: ${protocol}, since ${protocolReason}`;
  byId('figures').replaceChildren(...Object.entries(figures).map(
      ([label, value]) => html('div', {}, html('dt', {}, label), html('dd', {}, value))));
}

/** @param {Player} player @return {Element[]} */
function playerRows(player) {
  const {action, size, sum, gapUncertainty, latency, failure} = player;
  const row = tableRow([0, 1], [
    player.name,
    swatch(`var(--${player.state})`, player.activity + (player.undelivered ? ', undelivered' : '')),
    size > 4 || action.length < size ? `${formatNumber(sum)} in total` :
      action.map((value) => formatNumber(value, action.length > 1 ? 4 : 7)).join(', '),
    formatNumber(player.cost),
    formatNumber(player.gap, 2) + (gapUncertainty === null ? '' : ` ± ${formatNumber(gapUncertainty, 2)}`),
    formatNumber(player.gapBound, 2),
    player.measurements.toLocaleString('en'),
    latency === null ? '–' : formatSeconds(latency),
  ]);
  row.cells[2].title = action.map((value) => formatNumber(value)).join(', ');
  return failure ? [row, html('tr', {}, html('td', {class: 'failure', colspan: 8}, failure))] : [row];
}

/** @param {View} view */
function drawPlayers({players}) {
  const isCut = players.length > MOST_PLAYERS_LISTED;
  const gapOf = (player) => isCut ? player.gapBound ?? player.gap ?? 0 : 0;
  const troubleFirst = [...players].sort((a, b) => needsAttention(b) - needsAttention(a) || gapOf(b) - gapOf(a))
      .slice(0, isCut ? WORST_PLAYERS_LISTED : undefined);
  byId('players-title').textContent = isCut ?
    `The worst ${WORST_PLAYERS_LISTED} of ${players.length.toLocaleString('en')} players: any in trouble, then by gap` : 'Players';
  byId('players').replaceChildren(
      tableRow([0, 1], ['Player', 'State', 'Action', 'Cost', 'Gap', 'Gap at most', 'Measurements', 'Backend latency'],
          'th'),
      ...troubleFirst.flatMap(playerRows));
}

/** @param {View} view */
function drawLimits({limits}) {
  byId('limits-card').hidden = limits.length === 0;
  const bindingFirst = [...limits].sort((a, b) => (b.price !== 0) - (a.price !== 0));
  byId('limits').replaceChildren(
      tableRow([0], ['Limit', 'Used', 'At least', 'At most', 'Price'], 'th'),
      ...bindingFirst.map(({name, component, used, atLeast, atMost, price}) => tableRow([0], [
        component === null ? name : `${name}, component ${component + 1}`,
        formatNumber(used, 5), formatNumber(atLeast), formatNumber(atMost), formatNumber(price, 4),
      ])));
}
