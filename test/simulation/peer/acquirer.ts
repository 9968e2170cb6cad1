import { maxApprovals } from '../model/model.ts';
import { foreignCurrency, homeCurrency } from '../model/money.ts';
import { sleep } from '../scheduler.ts';
import { createStories, dealerOf } from './stories/deck.ts';
import { createSwitch } from './switch.ts';
import { createTill } from './till.ts';

/** Few enough at a time that none is shed. */
async function inTurns(items, work, atOnce = 4) {
  const results = [];
  for (let start = 0; start < items.length; start += atOnce) {
    results.push(...(await Promise.all(items.slice(start, start + atOnce).map(work))));
  }
  return results;
}

/**
 * The host's whole outside world, which follows one `spec`. It runs on simulated time and sockets, or on real ones.
 * Behind a switch, stories run side by side. A terminal tells one at a time.
 */
export function createAcquirer(ports) {
  const { spec, clock, random, model, injectedKeys } = ports;
  const link = createSwitch(ports);
  const lanes = (spec.terminals?.ids ?? ['TERM0001']).map((id) => {
    const till = createTill({ ...ports, link, terminal: { id, keys: { ...injectedKeys }, batch: [], batchNumber: 1 } });
    return { till, isNew: true, ...createStories({ ...ports, link, till }) };
  });
  const [deal, running] = [dealerOf(spec, random), []];
  const [{ till, terms }] = lanes;
  const atOnce = spec.terminals ? 1 : 4;

  async function tell(lane, story) {
    lane.isBusy = spec.terminals !== undefined;
    if (lane.isNew && spec.can.has('logOn')) await lane.stories.logOn();
    lane.isNew = false;
    await story?.();
    lane.isBusy = false;
  }

  async function sellUntilDecided(wished) {
    await tell(lanes[0]);
    for (;;) {
      const sale = till.open(wished);
      await till.send(sale);
      if (sale.original.decision) return sale;
    }
  }

  async function askBalances(account) {
    const sale = await sellUntilDecided({ card: account.cards[0], type: 'inquiry', minor: 0, isHold: true });
    return { account, ...spec.balancesIn(sale.original.decision) };
  }

  async function askTotals(sheet) {
    const stated = spec.can.has('stateTotals')
      ? model.ownFigures({ ...sheet, day: spec.tellsDays ? sheet.day : undefined })
      : undefined;
    const record = model.addTotalsRequest({ currency: sheet.currency, stated });
    await till.insist(spec.totals(link.newTrace(), { ...sheet, stated }), record);
    return record;
  }

  async function closingSheets(lookUp) {
    if (!spec.can.has('askTotals') && !spec.can.has('stateTotals')) return [];
    const days = spec.tellsDays ? model.days() : [await lookUp.openDay()];
    return days.flatMap((day) => [homeCurrency, foreignCurrency].map((currency) => ({ day, currency })));
  }

  return {
    /** For stories that are told elsewhere. */
    counter: { till, terms },

    /** Starts a story about every `gapMs`. */
    async trade(gapMs, isDone) {
      while (!isDone()) {
        const lane = random.pick(lanes.filter(({ isBusy }) => !isBusy));
        if (lane) running.push(tell(lane, lane.stories[deal()]).catch(({ stack }) => model.fail('peer', stack)));
        await sleep(clock, lane ? random.between(0, 2 * gapMs) : 50);
      }
    },

    /** Resolves once nothing is left to repeat or reverse. */
    finish: () => Promise.all(running),

    /** A limit that a void or a reversal gave back can be used again, and no other. */
    tryVelocityLimits: () =>
      inTurns(
        model.limitedCards(),
        (card) => {
          const mustDecline = model.standingApprovals(card) >= maxApprovals;
          return sellUntilDecided(terms({ card, mustDecline, mayDecline: mustDecline ? ['countLimit'] : [] }));
        },
        atOnce,
      ),

    closeBatches: () =>
      inTurns(spec.can.has('closeBatches') ? lanes : [], (lane) => tell(lane, lane.stories.closeBatch)),

    /**
     * Asks the host, over the link, for what the model is to compare. Its queues must have drained. An operator will
     * `lookUp` a balance or the open day, where the specification cannot ask for it.
     */
    async takeStock(lookUp) {
      // A request that was reversed unanswered is in the totals only if it was approved first. Its repeat tells.
      if (!spec.terminals) await inTurns(model.salesInDoubt(), (sale) => till.sendCopy(sale));
      const balances = await inTurns(model.usedAccounts(), spec.balancesIn ? askBalances : lookUp.balancesOf, atOnce);
      return { balances, totals: await inTurns(await closingSheets(lookUp), askTotals) };
    },
  };
}
