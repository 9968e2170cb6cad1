import { once } from 'node:events';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { loadCards } from '../cli/demo/load-cards.ts';
import { openHost } from '../cli/host.ts';
import { operationPorts } from '../cli/operation-ports.ts';
import { dataFolder } from '../infra/local/data-folder.ts';
import { openDatabase } from '../infra/local/sqlite/database.ts';
import { sqliteTable } from '../infra/local/sqlite/table.ts';
import type { OutgoingRecord } from '../shared/clearing/ipm/write-ipm.ts';
import { authorize, cardSale } from '../shared/ledger/authorize.ts';
import { ledgerPorts } from '../shared/ledger/ports.ts';
import { authorizationSchema } from '../shared/model/card-request.ts';
import { importCards } from '../shared/operations/cards/import-cards.ts';
import { inGroups } from '../shared/platform/in-groups.ts';

const cards = 2_000;
const atOnce = 200;
/** It divides the number of cards, so that no two threads share a card. */
const threads = 2;
const acceptor = { entryMode: 'keyed', channel: 'pos', mcc: '5411', merchantId: 'SHOP', name: 'Corner Shop' } as const;

/** Nothing that is written through these ports is published, which spares the host's CPU for placing holds. */
function unpublishedPorts(data: string) {
  const database = openDatabase(dataFolder(data).table);
  database.exec('CREATE TEMP TRIGGER unpublished BEFORE INSERT ON stream BEGIN SELECT raise(IGNORE); END');
  const host = openHost({ data });
  const vault = host.vault();
  return operationPorts({ ...host, table: sqliteTable(database), vault: () => vault });
}

async function placeShare({ data, count, thread }: { data: string; count: number; thread: number }) {
  const host = unpublishedPorts(data);
  const [ports, rows] = [ledgerPorts(host), [...loadCards(cards)]];

  async function sale(index: number): Promise<OutgoingRecord> {
    const [id, pan, nowMs] = [`${index}`.padStart(12, '0'), rows[index % cards]?.pan, host.now()];
    const common = { type: 'purchase', amount: { minor: 1_250n, currency: '840' }, acceptor } as const;
    const names = { identity: id, fingerprint: id, trace: { mti: '0100', rrn: id } };
    const request = authorizationSchema.parse({
      kind: 'authorization',
      posting: 'hold',
      card: { pan },
      ...names,
      ...common,
    });
    const arrival = { id, link: 'demo', receivedAtMs: nowMs, deadlineAtMs: nowMs + 60_000 };
    const { result, approvalCode } = await authorize(ports, { request, arrival }, cardSale);
    if (result !== 'approved') throw new Error(`a hold was answered ${result}`);
    const date = new Date(nowMs).toISOString().slice(0, 10);
    return { kind: 'presentment', ...common, pan, approvalCode, date, rrn: id, reference: `15555556355${id}` };
  }

  const records: OutgoingRecord[] = [];
  const share = Array.from({ length: count }, (_, index) => index).filter((index) => index % threads === thread);
  for await (const some of inGroups(share, atOnce)) records.push(...(await Promise.all(some.map(sale))));
  return records;
}

/** Places holds straight in a running host's ledger, which is faster than over a link, and gives a presentment for each. */
export async function heldSales(data: string, count: number): Promise<OutgoingRecord[]> {
  const { table, vault, now } = unpublishedPorts(data);
  await importCards([...loadCards(cards)], { table, vault: await vault(), nowMs: now() });
  async function inThread(thread: number): Promise<OutgoingRecord[]> {
    const worker = new Worker(new URL(import.meta.url), { workerData: { data, count, thread } });
    const [records] = await once(worker, 'message').finally(() => worker.terminate());
    return records;
  }
  return (await Promise.all(Array.from({ length: threads }, (_, thread) => inThread(thread)))).flat();
}

if (parentPort) parentPort.postMessage(await placeShare(workerData));
