import { loadCards } from '../../cli/demo/load-cards.ts';
import { operationPorts } from '../../cli/operation-ports.ts';
import { performWith } from '../../cli/perform.ts';
import { listTransactions } from '../../shared/operations/transactions/list-transactions.ts';
import { inGroups } from '../../shared/platform/in-groups.ts';
import type { Table } from '../../shared/platform/table/table.ts';
import { type BenchHost, withHost } from '../host.ts';
import { atMost, type Figure, figure, inRounds, type Row } from '../measure.ts';

const [cards, limit] = [16, 20];
const pans = Array.from(loadCards(cards), ({ pan }) => pan);
const digits = (number: number, length: number) => `${number}`.padStart(length, '0');

/** Of every five on a card, one is a hold that stays open. */
async function buy({ terminal }: BenchHost, from: number, to: number): Promise<void> {
  const messages = Array.from({ length: to - from }, (_, index) => {
    const number = from + index + 1;
    const sale = { 2: pans[number % cards] ?? '', 3: '000000', 4: digits(1, 12), 41: 'TERM0001', 49: '840' };
    const trace = { 7: '1221120000', 11: digits(number, 6), 37: digits(number, 12) };
    return { mti: number % 5 === 0 ? '0100' : '0200', fields: { ...sale, ...trace } };
  });
  for await (const group of inGroups(messages, cards)) {
    const replies = await Promise.all(group.map((message) => terminal.send(message)));
    if (replies.some(({ fields }) => fields[39] !== '00')) throw new Error('a purchase was not approved');
  }
}

/** Counts each item that is asked for or given, and each query. */
function metered(table: Table, used: { reads: number }): Table {
  async function* counted<T>(items: AsyncIterable<T>): AsyncIterable<T> {
    used.reads += 1;
    for await (const item of items) {
      used.reads += 1;
      yield item;
    }
  }
  return {
    ...table,
    get(keys) {
      used.reads += keys.length;
      return table.get(keys);
    },
    query: (...given) => counted(table.query(...given)),
    due: (...given) => counted(table.due(...given)),
  };
}

/** SQLite runs in this process, so its CPU time is the whole cost, whatever else the machine is doing. */
async function cpuTimeOf(name: string, page: () => Promise<unknown>): Promise<Figure> {
  const pages = 25;
  async function round(): Promise<number> {
    const start = process.threadCpuUsage();
    await inRounds(pages, page);
    const { user, system } = process.threadCpuUsage(start);
    return (user + system) / 1_000 / pages;
  }
  return figure(name, 'ms', (await inRounds(7, round)).slice(2));
}

async function atSize({ host }: BenchHost, size: number): Promise<Figure[]> {
  const used = { reads: 0 };
  const perform = performWith(operationPorts({ ...host, table: metered(host.table, used) }));
  const [{ cardId, accountId } = {}] = (await perform(listTransactions, { limit: 1 })).data;
  const filters = {
    all: {},
    "a card's": { cardId },
    "an account's": { accountId: accountId ?? undefined },
    pending: { status: 'pending' },
    'by RRN': { rrn: '77' },
  } as const;
  const figures: Figure[] = [];
  for (const [name, filter] of Object.entries(filters)) {
    const page = () => perform(listTransactions, { ...filter, limit });
    used.reads = 0;
    if ((await page()).data.length !== ('rrn' in filter ? 1 : limit)) throw new Error(`a page of ${name} is short`);
    const title = `${name}, of ${size}`;
    figures.push({ name: title, unit: 'reads', value: used.reads }, await cpuTimeOf(title, page));
  }
  return figures;
}

async function rows(bench: BenchHost): Promise<Row[]> {
  await bench.purchases(cards);
  await buy(bench, 0, 500);
  const small = await atSize(bench, 500);
  await buy(bench, 500, 5_000);
  const large = await atSize(bench, 5_000);
  const worst = (wanted: string) =>
    Math.max(...large.map(({ unit, value }, at) => (unit === wanted ? value / (small[at]?.value ?? 0) : 0)));
  const checks = [atMost('times the reads', worst('reads'), 1.2), atMost('times the CPU time', worst('ms'), 1.2)];
  return [{ title: `A page of ${limit} transactions, at ten times the data`, figures: [...small, ...large], checks }];
}

export const measure = (): Promise<Row[]> => withHost('fused', rows, 'sqlite');
