// A dip has its `sale`, what the chip made of the ARPC, and the `commands` that came for it, each with `isAuthentic`.

/** A chip is told what its terminal is told. It runs each of its scripts once and in order, and the host learns of it. */
export function checkChips(dips, queues, { means, fail }) {
  for (const { sale, arpc, commands } of dips) {
    const { name, isApproved } = sale.original;
    if ((arpc === 'approved') !== isApproved || arpc === 'false-arpc') fail('chips', `the chip of ${name}: ${arpc}`);
    if (commands.some(({ isAuthentic }) => !isAuthentic)) fail('chips', `${name} got a script with a false MAC`);
  }
  for (const [card, own] of Map.groupBy(dips, ({ sale }) => sale.card)) {
    const queued = card.scripts ?? [];
    const ran = own.flatMap(({ commands }) => commands.map(({ header }) => header));
    const { name, code } = own[0].sale.original;
    if (ran.length > 0 && `${ran}` !== `${queued.map(({ header }) => header)}`) {
      fail('chips', `from ${name} on, the chip was sent ${ran}`);
    }
    if (queued.length === 0) continue;
    // A request that is out of step with its batch never reaches the card's record.
    const wasDecided = own[0].isFirst && !means(code, 'outOfStep');
    if (wasDecided && own[0].commands.length === 0) fail('chips', `${name} got none of its card's scripts`);
    const hasConfirmed = ran.length > 0 && own.at(-1).commands.length === 0;
    for (const state of queues.get(card)) {
      if (state === 'applied' ? ran.length === 0 : hasConfirmed) fail('chips', `a script after ${name} is ${state}`);
    }
  }
}
