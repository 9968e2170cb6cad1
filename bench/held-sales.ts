import { loadCards } from '../cli/demo/load-cards.ts';
import type { HostPorts } from '../shared/cards/ports.ts';
import type { OutgoingRecord } from '../shared/clearing/ipm/write-ipm.ts';
import { authorize, cardSale } from '../shared/ledger/authorize.ts';
import { ledgerPorts } from '../shared/ledger/ports.ts';
import { authorizationSchema } from '../shared/model/card-request.ts';
import { importCards } from '../shared/operations/cards/import-cards.ts';

const cards = 2_000;
const atOnce = 200;
const acceptor = { entryMode: 'keyed', channel: 'pos', mcc: '5411', merchantId: 'SHOP', name: 'Corner Shop' } as const;

/** Places holds straight in the ledger, which is faster than over a link, and gives a presentment for each. */
export async function heldSales(host: HostPorts, count: number): Promise<OutgoingRecord[]> {
  const [ports, rows] = [ledgerPorts(host), [...loadCards(cards)]];
  await importCards(rows, { table: host.table, vault: await host.vault(), nowMs: host.now() });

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
  while (records.length < count) {
    const length = Math.min(atOnce, count - records.length);
    records.push(...(await Promise.all(Array.from({ length }, (_, index) => sale(records.length + index)))));
  }
  return records;
}
