import { join } from 'node:path';
import { expect } from 'vitest';
import { route } from '../../events/route.ts';
import { productRulesRef } from '../../shared/cards/product-rules.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { creditAccount } from '../../shared/operations/accounts/credit-account.ts';
import { migrate } from '../../shared/operations/migration/migrate.ts';
import { adoptNames, namesOf } from '../../shared/operations/names/adopt-names.ts';
import { saveEdgeTask } from '../../shared/platform/queue/edge-tasks.ts';
import { parseSettings, readJsonFile } from '../../shared/platform/settings-file.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { ruleSetSchema } from '../../shared/risk/rule.ts';
import { issueCard } from '../conformance/issuer.ts';
import { dip, pin } from '../support/cardholder.ts';
import { bin, enrolCard, loadBillers } from '../support/central1.ts';
import { advice, completionOf, cutover, hold, message, purchase, repeatOf, reversalOf } from '../support/messages.ts';
import { loadTables } from '../support/terminal-estate.ts';
import { cardTraffic } from './card-traffic.ts';

const link = 'bank';

async function operate(host, folder, pan) {
  const ruleSet = parseSettings(ruleSetSchema, readJsonFile(join(folder, 'rules.json')), 'rules.json');
  await transact(host.table, async (unit) => unit.put(productRulesRef('visa-debit'), { ruleSet }));
  const credit = { account: pan, amount: '1.00', reference: 'salary' };
  expect(await creditAccount(host.ports, { name: 'operator' }, credit)).toMatchObject({ value: { credited: true } });
  await cardTraffic(host, pan);
  await saveEdgeTask(host.table, { queueName: 'edge', links: [link], heartbeatAtMs: host.now() });
  await adoptNames(host.table, namesOf(host.ports.config));
  await loadTables(host, 'upstream');
  expect(await migrate(host.ports, { name: 'operator' }, {})).toMatchObject({ ok: true });
}

/** Has a member keep a payee, and gives a queued request to list it. This link's messages cannot say either. */
async function keepPayee(host, pan) {
  await enrolCard(host, 1, pan);
  await loadBillers(host, link);
  function asking(order) {
    const said = { identity: `${order.action} ${order.instruction?.kind}`, fingerprint: '', trace: { mti: '0800' } };
    const request = { kind: 'banking', ...said, member: { id: `${bin}-1-1`, vouched: true }, order };
    return { type: 'request', attempt: host.newAttempt(link), context: message('0800', { 70: '301' }), request };
  }
  await host.run(asking({ action: 'add', instruction: { kind: 'payee', billerId: '77', reference: 'ACC-1' } }));
  const schedule = { firstDay: '2099-01-01' };
  const order = { billerId: '77', reference: 'ACC-1', account: { category: 'DMDC', type: 'CHQ', id: '1' }, schedule };
  await host.run(
    asking({
      action: 'add',
      instruction: { kind: 'scheduled-payment', ...order, amount: { minor: 100n, currency: '840' } },
    }),
  );
  return { event: asking({ action: 'list', of: 'payee' }), answer: { result: 'acknowledged' } };
}

/** Leaves the ledger's unfinished business on our own cards, with probes that finish it, and sales stopped at each hop. */
export async function issuerTraffic(host, folder) {
  const { codec, read } = compileLink(host.ports.config.links[link]);
  const arrival = (message) => host.arrival(link, codec.pack(message));
  const card = () => issueCard(host, { currency: '840', balanceMinor: 10_000n });
  const probes = [];
  const probe = (title, message, result, ledger, available = ledger) => {
    const [frame, pan] = [codec.pack(message).toString('hex'), message.fields[2]];
    probes.push({ title, link, frame, pan, answer: { result }, balances: { ledger, available } });
  };
  async function send(message) {
    const [{ frame, attempt }] = await host.run(arrival(message));
    expect(codec.unpack(Buffer.from(frame, 'base64')).fields[39]).toBe('00');
    return { message, attempt };
  }
  await operate(host, folder, await card());

  const [held, keyed, chip, overtaken, timedOut, halved] = await Promise.all(Array.from({ length: 6 }, card));
  probe('a hold completes', completionOf((await send(hold(held, 5_000))).message, 4_200), 'acknowledged', 5_800);
  probe('a wrong PIN is declined', purchase(keyed, 100, pin(keyed, '9999')), 'wrong-pin', 10_000);
  probe('the PIN verifies', purchase(keyed, 100, pin(keyed)), 'approved', 9_900);
  probe('a stored rule fires', purchase(keyed, 100, { 18: '7995' }), 'refused-by-rule', 9_900);
  await send(dip(chip, 7));
  probe('a used ATC is declined', dip(chip, 7), 'refused-by-rule', 9_900);
  probe('a new cryptogram verifies', dip(chip, 8), 'approved', 9_800);

  const late = advice(overtaken, 1_000);
  await send(reversalOf(late));
  probe('a reversal that came first stops its advice', late, 'acknowledged', 10_000);
  const outrun = advice(await card(), 1_000);
  for (const each of [reversalOf(outrun), outrun]) await send(each);
  const { message: untold, attempt } = await send(purchase(timedOut, 1_000));
  const voided = await host.run({ type: 'void', attempt, identity: read(codec.pack(untold)).request.identity });
  probe('a voided sale stays void', repeatOf(untold), 'issuer-unavailable', 10_000);
  const sale = (await send(purchase(halved, 1_000))).message;
  await send(reversalOf(sale, { stands: 500 }));
  await send(cutover());
  probe("the rest of yesterday's sale is reversed", reversalOf(sale), 'acknowledged', 10_000);

  // An unknown processing code leaves a refusal.
  await host.run(arrival(purchase(keyed, 100, { 3: '770000' })));

  const inFlight = [await keepPayee(host, await card())];
  for (const type of ['frame', 'verify', 'request', 'answer']) {
    const pan = await card();
    let event = arrival(purchase(pan, 100, pin(pan)));
    while (event.type !== type) [event] = await host.stages[route(event)](event);
    inFlight.push({ event, pan, answer: { result: 'approved' }, balances: { ledger: 9_900 } });
  }
  return { probes, inFlight, toEdge: [...voided, ...(await host.run(arrival(repeatOf(sale))))] };
}
