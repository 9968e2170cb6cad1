import { eventJson } from '../../events/envelope.ts';
import { eventSchema } from '../../events/events.ts';
import { allStages, fuse } from '../../functions/pipeline.ts';
import { audit } from '../../shared/books/audit.ts';
import { cardRef } from '../../shared/cards/card-items.ts';
import { panVault } from '../../shared/cards/pan-vault.ts';
import { demoConfig } from '../../shared/config/demo.ts';
import { parseConfig } from '../../shared/config/read-config.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { openKeyStore } from '../../shared/hsm/key-store/key-store.ts';
import { accountRef } from '../../shared/ledger/accounts.ts';
import { importCards } from '../../shared/operations/cards/import-cards.ts';
import { withTurns } from '../../shared/platform/ports.ts';
import { readItem } from '../../shared/platform/table/item-kind.ts';
import { switchPorts } from '../../shared/switch/ports.ts';
import { watchedKeys, watchedTable, watchedVault, withinGrants } from './grants.ts';
import { memoryKms } from './memory-kms.ts';
import { memoryTable } from './memory-table.ts';
import { newPan } from './messages.ts';

/** The production stages in one process, on a table in memory and a clock that the test moves. */
export function memoryPipeline({
  link = {},
  products = {},
  config: rest = {},
  table = memoryTable(),
  decisionService,
} = {}) {
  const links = { demo: { ...demoConfig.links.demo, ...link } };
  const config = parseConfig(
    { ...demoConfig, links, products: { ...demoConfig.products, ...products }, ...rest },
    'the test',
  );
  const dialect = compileLink(config.links.demo);
  const vault = panVault(Buffer.alloc(32, 7));
  const clock = { nowMs: Date.UTC(2026, 11, 21, 12) };
  const logged = [];
  const log = { event: (id, fields) => logged.push({ id, ...fields }), count() {}, time() {} };
  const host = { config, table: watchedTable(table), now: () => clock.nowMs, log, decisionService };
  const ports = switchPorts(withTurns({ ...host, ...watchedVault(async () => vault) }));
  const keys = openKeyStore({ table: ports.table, now: ports.now, kms: memoryKms(), demo: config.demo });

  // Between stages every event goes through JSON, as it does on a queue.
  const queued = (stage) => (event) => stage(eventSchema.parse(JSON.parse(eventJson(event))));
  const stages = Object.fromEntries(
    Object.entries(allStages(ports, watchedKeys(keys))).map(([name, stage]) => [
      name,
      withinGrants(name, queued(stage)),
    ]),
  );
  const run = fuse(stages);
  const originalsOf = (reversal) => dialect.read(dialect.codec.pack(reversal)).request.originals;
  let attempts = 0;

  function newAttempt() {
    attempts += 1;
    const receivedAtMs = clock.nowMs;
    return {
      id: `attempt-${attempts}`,
      link: 'demo',
      replyQueueUrl: 'edge',
      receivedAtMs,
      deadlineAtMs: receivedAtMs + 5_000,
    };
  }

  /** `message.as` is laid over its canonical request, for what the demo link has no way to say. */
  async function send(message, attempt = newAttempt()) {
    const frame = dialect.codec.pack(message);
    const { request, context } = dialect.read(frame);
    const event = message.as
      ? { type: 'request', attempt, context, request: { ...request, ...message.as(request, originalsOf) } }
      : { type: 'frame', attempt, frame: frame.toString('base64') };
    const [reply] = await run(event);
    return reply?.frame && dialect.codec.unpack(Buffer.from(reply.frame, 'base64'));
  }

  const card = (pan) => readItem(table, cardRef(vault.cardId(pan)));

  return {
    ports,
    keys,
    table,
    vault,
    clock,
    logged,
    dialect,
    stages,
    run,
    newAttempt,
    send,
    card,
    code: async (message, attempt) => (await send(message, attempt)).fields[39],

    /** What the edge does when it gives up on one copy of a request. */
    void: (message, attempt) =>
      run({ type: 'void', attempt, identity: dialect.read(dialect.codec.pack(message)).request.identity }),

    async addCard(balanceMinor, row = {}) {
      const pan = row.pan ?? newPan();
      const defaults = { expiry: '4912', currency: '840', product: 'visa-debit' };
      await importCards([{ ...defaults, ...row, pan, balanceMinor: BigInt(balanceMinor) }], {
        table,
        vault,
        nowMs: clock.nowMs,
      });
      return pan;
    },

    /** Read from the table, so that looking leaves the totals alone. */
    async balances(pan) {
      const account = await readItem(table, accountRef((await card(pan)).accountId));
      return { ledger: Number(account.ledgerMinor), available: Number(account.availableMinor) };
    },

    differences: async () => (await audit(table)).differences,
  };
}
