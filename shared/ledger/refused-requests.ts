import * as z from 'zod';
import type { PanVault } from '../cards/pan-vault.ts';
import type { HostPorts } from '../cards/ports.ts';
import { traceSchema, unpadded } from '../model/message.ts';
import { resultSchema } from '../model/result.ts';
import { itemKind } from '../platform/table/item-kind.ts';
import { shardOf } from '../platform/table/shard.ts';
import type { Table } from '../platform/table/table.ts';
import { UnitOfWork } from '../platform/table/unit-of-work.ts';

/** A message that was refused with no decision, and so has no journal entry. It holds no card data. */
export const refusedRequestSchema = z.object({
  attemptId: z.string(),
  receivedAtMs: z.int(),
  atMs: z.int(),
  businessDay: z.string(),
  trace: traceSchema,
  /** Takes the place of the RRN in a malformed message. */
  rrnDigest: z.string().optional(),
  terminalId: z.string().optional(),
  result: resultSchema,
  /** The dialect's code in the reply, if there was one. */
  responseCode: z.string().optional(),
  reason: z.string().optional(),
});
export type RefusedRequest = z.infer<typeof refusedRequestSchema>;

// Anyone who can connect can cause refusals, so a link has a fixed number of items for them, and each keeps its newest.
export const refusalItemsPerLink = 512;
export const refusalsPerItem = 8;
const mostAttempts = 3;

const refusals = itemKind('refusals', z.object({ newest: z.array(refusedRequestSchema) }));
const partition = (link: string) => `refusals#${link}`;

export const digestOfRrn = (vault: PanVault, rrn: string): string => vault.digest('refused rrn', unpadded(rrn));

/** After a wrong length the fields are shifted, and those that follow a track may hold part of it. */
async function withoutShifted({ vault }: HostPorts, refused: RefusedRequest): Promise<RefusedRequest> {
  if (refused.result !== 'format-error') return refused;
  const { rrn, ...trace } = refused.trace;
  return { ...refused, trace, terminalId: undefined, rrnDigest: rrn && digestOfRrn(await vault(), rrn) };
}

/** Idempotent. It gives up early on an item that others keep writing, since that happens only in a flood. */
export async function keepRefusal(ports: HostPorts, link: string, given: RefusedRequest): Promise<void> {
  const refused = await withoutShifted(ports, given);
  const ref = refusals.at(partition(link), `${shardOf(refused.attemptId, refusalItemsPerLink)}`);
  for (let attempt = 0; attempt < mostAttempts; attempt += 1) {
    const unit = new UnitOfWork(ports.table);
    const { newest = [] } = (await unit.read(ref)) ?? {};
    if (newest.some(({ attemptId }) => attemptId === refused.attemptId)) return;
    unit.put(ref, { newest: [...newest, refused].slice(-refusalsPerItem) });
    if (await unit.commit()) return;
    await ports.table.backoff(attempt);
  }
  throw new Error('other refusals kept taking its place');
}

export async function* refusalsOf(table: Table, link: string): AsyncIterable<RefusedRequest> {
  for await (const item of table.query(partition(link))) yield* refusals.parse(item).newest;
}
