// A report carries its view inside; the dashboard asks for one every second.

const POLL_MS = 1000;
const PATIENCE_MS = 4000;

/** @param {View} view */
function draw(view) {
  for (const part of [drawBanner, drawGraph, drawActions, drawConvergence, drawSchedules, drawParts, drawPrices, drawSpread,
    drawLimits, drawPlayers]) {
    part(view);
  }
  byId('settings-card').hidden = !view.settings;
  byId('settings').textContent = view.settings;
}

/** @param {string} shown @param {?Date} heard */
async function poll(shown, heard) {
  let text = shown;
  try {
    const reply = await fetch('view', {signal: AbortSignal.timeout(PATIENCE_MS)});
    if (!reply.ok) throw new Error(reply.statusText);
    text = await reply.text();
    heard = new Date();
    byId('offline').hidden = true;
  } catch {
    byId('offline').textContent = 'Lost the coordinator' +
        (heard ? `; this is how things stood at ${heard.toLocaleTimeString()}` : '') + '. The players go on without it.';
    byId('offline').hidden = false;
  }
  setTimeout(poll, POLL_MS, text, heard);
  if (text !== shown) draw(JSON.parse(text));
}

const embedded = JSON.parse(byId('view').textContent);
if (embedded) draw(embedded); else poll('', null);
