import { isDeepStrictEqual } from 'node:util';
import { journal } from '../../shared/ledger/journal.ts';
import { listTransactions } from '../../shared/operations/transactions/list-transactions.ts';

export async function listAll(ports, filter = {}, limit = 1_000) {
  const all = [];
  let cursor;
  do {
    const { value, refusal } = await listTransactions(ports, { name: 'ann' }, { ...filter, limit, cursor });
    if (refusal) throw refusal;
    all.push(...value.data);
    cursor = value.nextCursor;
  } while (cursor !== null);
  return all;
}

const cardEvents = ['authorization', 'advice', 'reversal', 'void', 'expiry', 'release'];
const sum = (items, figure) => items.reduce((total, each) => total + BigInt(figure(each) ?? 0), 0n);

/** Each account's balances against its transactions, and against the entries that are no card's, such as credits. */
async function* balanceFaults(table, all, others) {
  for await (const { id, ledgerMinor, availableMinor } of table.scan(['account'])) {
    const own = all.filter(({ accountId }) => accountId === id);
    const paidIn = all.filter(({ toAccountId }) => toAccountId === id);
    const moved = others.flatMap(({ movements }) => movements.filter(({ accountId }) => accountId === id));
    const ledger =
      sum(moved, (each) => each.ledgerMinor) +
      sum(paidIn, (each) => each.transferredMinor) -
      sum(own, (each) => each.postedMinor);
    const held = sum(own, (each) => each.heldMinor);
    if (ledger !== BigInt(ledgerMinor)) yield `${id} has ${ledgerMinor}, and its transactions leave ${ledger}`;
    if (held !== BigInt(ledgerMinor) - BigInt(availableMinor)) yield `the transactions of ${id} hold ${held}`;
  }
}

/** Only a reversal whose original never came is in no transaction. */
function* entryFaults(entries, owners) {
  for (const { id, event, lifecycleId, transactionId, movements } of entries) {
    const found = owners.get(id)?.map((each) => each.transaction.id) ?? [];
    if (found.length > 1) yield `${event} ${id} is in ${found.length} transactions`;
    if (!cardEvents.includes(event) || (transactionId === undefined && movements.length === 0)) continue;
    if (found[0] !== lifecycleId || !lifecycleId) yield `${event} ${id} says ${lifecycleId}, and is in ${found[0]}`;
  }
}

/** Each narrower list against the whole one. */
async function* listFaults(ports, all, names) {
  const valuesOf = {
    accountId: ({ accountId, toAccountId }) => [accountId, toAccountId],
    cardId: ({ cardId }) => [cardId],
    status: ({ status }) => [status],
    rrn: ({ rrn }) => [/[^0 ]/.test(rrn ?? '') ? rrn : undefined],
  };
  for (const name of names) {
    for (const value of new Set(all.flatMap(valuesOf[name]).filter(Boolean))) {
      const expected = all.filter((each) => valuesOf[name](each).includes(value)).map(({ id }) => id);
      const listed = (await listAll(ports, { [name]: value }, 7)).map(({ id }) => id);
      // A later message may have brought the same RRN to another transaction.
      const compared = name === 'rrn' ? listed.filter((id) => expected.includes(id)) : listed;
      if (!isDeepStrictEqual(compared, expected)) yield `${name} ${value} lists ${listed}, not ${expected}`;
    }
  }
}

/** Where the transactions that the host lists depart from its ledger, or one list from another. */
export async function transactionFaults(ports, lists = ['accountId', 'cardId', 'status', 'rrn']) {
  const all = await listAll(ports);
  const entries = await Array.fromAsync(ports.table.scan([journal.name]), (item) => journal.parse(item));
  const events = all.flatMap((transaction) => transaction.events.map(({ id }) => ({ id, transaction })));
  const owners = Map.groupBy(events, ({ id }) => id);
  const others = entries.filter(({ id }) => !owners.has(id));
  return [
    ...entryFaults(entries, owners),
    ...(await Array.fromAsync(balanceFaults(ports.table, all, others))),
    ...(await Array.fromAsync(listFaults(ports, all, lists))),
  ];
}
