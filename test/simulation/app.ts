import { startApi } from './cloud/api.ts';
import { checkReplies } from './model/orders.ts';
import { sleep } from './scheduler.ts';

export const appStories = ['credit', 'debit', 'transfer', 'lastFunds', 'freeze', 'replace', 'release'];
const timeoutMs = 1_500;

/** Repeats each call under its idempotency key until it is answered, at times with two copies at once. */
function createCaller({ clock, trace, fail }, random, send) {
  let calls = 0;
  return async (method, path, body, mayGet) => {
    const call = { method, path, body, key: `call-${++calls}` };
    const heard = { name: `${method} ${path} (${call.key})`, replies: [], mayGet };
    async function sendCopy() {
      const reply = await send(call);
      trace?.(`api ${heard.name} ${reply.status} ${reply.body.code}`);
      if (reply.status === 500 || (method === 'GET' && heard.replies.length > 0)) return;
      heard.replies.push(reply);
      checkReplies(heard, fail);
    }
    async function insist() {
      for (const before = heard.replies.length; heard.replies.length === before; await sleep(clock, 20)) {
        const copies = Array.from({ length: random.pick([1, 1, 2]) }, sendCopy);
        await Promise.race([...copies, sleep(clock, timeoutMs)]);
      }
    }
    await insist();
    return { ...heard.replies[0], repeat: insist };
  };
}

function storiesOf({ clock }, { random, call, portfolio, model, till, terms, idOf }) {
  const { between, chance, pick } = random;
  const soon = (act) => sleep(clock, between(0, 60)).then(act);
  const sale = (wished) => till.open(terms({ isForeign: false, fees: undefined, ...wished }));
  const sell = (wished) => till.send(sale(wished));
  const sellSoon = (length, wished) => Promise.all(Array.from({ length }, () => soon(() => sell(wished))));
  const shared = () => pick(chance(0.7) ? portfolio.poor : portfolio.rich).account;
  const change = (card, verb, body?, status = 200) => call('POST', `cards/${idOf(card)}/${verb}`, body, [status]);
  let references = 0;

  async function order(type, account, to?, minor = between(100, 9_000)) {
    const reference = `order-${++references}`;
    const made = model.addOrder({ type, account, to, minor, name: reference });
    const body = { amountMinor: `${minor}`, reference, toAccountId: to?.id };
    const mayLack = type !== 'credit' && !account.isRich;
    const reply = await call('POST', `accounts/${account.id}/${type}s`, body, [201, mayLack && 'insufficient-funds']);
    made.told(reply.status === 201);
    if (chance(0.3)) await reply.repeat();
  }

  return {
    credit: () => order('credit', shared()),
    debit: () => order('debit', shared()),
    async transfer() {
      const [from, to] = [shared(), shared()];
      if (from !== to) await order('transfer', from, to);
    },

    /** The account can pay the debit or a purchase, and not both. */
    async lastFunds() {
      const account = portfolio.forRaces.pop();
      if (account)
        await Promise.all([order('debit', account, undefined, 9_000), sellSoon(3, { card: account.cards[0] })]);
    },

    /** A late copy of the freeze must not undo the unfreeze. */
    async freeze() {
      const card = portfolio.forGuesses.pop()?.cards[1];
      if (!card) return;
      const racing = { card, mayDecline: ['blockedCard'] };
      const [frozen] = await Promise.all([change(card, 'freeze'), sellSoon(2, racing)]);
      await sell({ ...racing, mustDecline: true });
      await change(card, 'unfreeze');
      await frozen.repeat();
      await sell({ card });
    },

    /** The model knows one card, whose number changes, so its velocity limit must span both numbers. */
    async replace() {
      const card = portfolio.forVelocity.pop()?.cards[1];
      if (!card) return;
      const racing = { card, mayDecline: ['blockedCard', 'countLimit'] };
      const before = sale(racing);
      const wasApproved = await till.send(before);
      const [{ body }] = await Promise.all([change(card, 'replace', { type: 'virtual' }, 201), sellSoon(2, racing)]);
      await sell({ ...racing, mustDecline: true });
      if (!body.id) return;
      // The peer's cards all expire in this month.
      await call('POST', `cards/${body.id}/renew`, { expiry: '2049-12' }, [200]);
      card.pan = (await call('POST', `cards/${body.id}/reveal`, undefined, [200])).body.pan;
      if (wasApproved && chance(0.5)) await till.reverse(before);
      await sellSoon(2, { card, mayDecline: ['countLimit'] });
    },

    async release() {
      const card = pick(shared().cards);
      const hold = sale({ card, isHold: true });
      if (!(await till.send(hold))) return;
      const { body } = await call('GET', `transactions?cardId=${idOf(card)}&rrn=${hold.rrn}`, undefined, [200]);
      const rival = pick([() => till.reverse(hold), () => sell({ card, completes: hold, isAdvice: true }), undefined]);
      const path = `transactions/${body.data[0].id}/release`;
      const [{ status }] = await Promise.all([
        call('POST', path, undefined, [200, rival && 'nothing-held']),
        soon(rival),
      ]);
      // To the model, it is now a hold that has lapsed.
      hold.isBrief = status === 200;
    },
  };
}

/** Decides whether a world has an app, unless its settings say, and gives its replacements a range of numbers. */
export function allowApp(settings, config, random) {
  settings.app ??=
    settings.dialect.startsWith('iso87-') && !settings.fallback && !settings.backtested && random.chance(0.4);
  if (settings.app) config.products.limited.issuing = { panPrefixes: ['400000779'] };
}

/** The issuer's own app, which calls the API about the accounts and cards that the acquirer is using. */
export async function runApp(world, { isDone, ...ports }) {
  const random = world.appRandom;
  const call = createCaller(world, random, await startApi(world, random));
  const stories = storiesOf(world, { random, call, ...ports });
  const running = [];
  // Each is told once at least, however short the world.
  for (let turn = 0; turn < appStories.length || !isDone(); turn += 1) {
    const name = appStories[turn % appStories.length];
    world.count(`app:${name}`);
    running.push(stories[name]().catch(({ stack }) => world.fail('peer', stack)));
    await sleep(world.clock, random.between(0, 4 * world.settings.gapMs));
  }
  await Promise.all(running);
}
