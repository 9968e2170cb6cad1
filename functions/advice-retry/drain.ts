import { type EventOf, type PipelineEvent, wholeLink } from '../../events/events.ts';
import { linkOf } from '../../shared/config/config.ts';
import { inGroups } from '../../shared/platform/in-groups.ts';
import { transact, UnitOfWork } from '../../shared/platform/table/unit-of-work.ts';
import type { LinePorts } from '../../shared/switch/ports.ts';
import { drainRef, safIds, safRef } from '../../shared/switch/store-and-forward/saf-items.ts';
import { lineFor, sendSaf } from './repeat-advice.ts';

type Drain = EventOf<'drain'>;

const roundMs = 1_000;

/** So few writes at a time that live traffic keeps its share of the table and of the function. */
const atOnce = 10;

/** Well inside the function's time-out. */
const budgetMs = 5_000;
const wakeBudgetMs = 1_000;

/** A drain stays for what is due before the schedule would start another. */
const soonMs = 60_000;

/** What was sent before the link came up may have been lost with it, so its wait is over. */
async function wake({ table, now }: LinePorts, link: string, cameUpAtMs: number) {
  const startedAtMs = now();
  const woken: string[] = [];
  async function sleeper(unit: UnitOfWork, id: string) {
    const saf = await unit.read(safRef(id));
    return saf?.state === 'due' && saf.misses > 0 && (saf.sentAtMs ?? 0) < cameUpAtMs ? saf : undefined;
  }
  const wakeOne = (id: string) =>
    transact(table, async (unit) => {
      const saf = await sleeper(unit, id);
      if (saf) unit.put(safRef(id), { ...saf, dueAtMs: saf.sinceMs, misses: 0 });
    });
  for await (const group of inGroups(safIds(table, link, 'due'), 100)) {
    if (now() - startedAtMs > wakeBudgetMs) return { woken, unfinished: woken.length > 0 };
    const unit = new UnitOfWork(table);
    const ids = (await Promise.all(group.map((id) => sleeper(unit, id)))).flatMap((saf) => saf?.id ?? []);
    for await (const few of inGroups(ids, atOnce)) await Promise.all(few.map(wakeOne));
    woken.push(...ids);
  }
  return { woken, unfinished: false };
}

/** At most one round a second wins, however many ask. A drain's own timer is trusted over this process's clock. */
function claimRound({ table, now }: LinePorts, { link, roundAtMs }: Drain): Promise<number | undefined> {
  return transact(table, async (unit) => {
    const nextAtMs = (await unit.read(drainRef(link)))?.nextRoundAtMs ?? 0;
    if (now() < nextAtMs && roundAtMs !== nextAtMs) return undefined;
    const nextRoundAtMs = Math.max(now(), nextAtMs) + roundMs;
    unit.put(drainRef(link), { nextRoundAtMs });
    return nextRoundAtMs;
  });
}

/** The index lags, so those that are known to be due are not left to it. */
async function dueIds(ports: LinePorts, link: string, known: readonly string[]): Promise<Set<string>> {
  const { perSecond } = linkOf(ports.config, link).advices;
  const ids = new Set(known.slice(0, perSecond));
  for await (const id of safIds(ports.table, link, 'due', ports.now())) {
    if (ids.size >= perSecond) break;
    ids.add(id);
  }
  return ids;
}

async function isAnyDueSoon({ table, now }: LinePorts, link: string): Promise<boolean> {
  for await (const _ of safIds(table, link, 'due', now() + soonMs)) return true;
  return false;
}

async function round(ports: LinePorts, event: Drain, known: readonly string[]): Promise<PipelineEvent[]> {
  const { link, id } = event;
  const ids = await dueIds(ports, link, known);
  if (ids.size === 0 && !(event.roundAtMs !== undefined && (await isAnyDueSoon(ports, link)))) return [];
  const roundAtMs = await claimRound(ports, event);
  // The winner's next round takes over. If it found the link down there may be none, so news of the link asks again.
  if (roundAtMs === undefined)
    return event.cameUpAtMs === undefined ? [] : [{ type: 'drain', id, link, delaySeconds: 1 }];

  const startedAtMs = ports.now();
  const steps: PipelineEvent[][] = [];
  for await (const group of inGroups(ids, atOnce)) {
    if (ports.now() - startedAtMs > budgetMs) break;
    const taken = await Promise.all(group.map((each) => sendSaf(ports, each, ({ dueAtMs }) => dueAtMs <= ports.now())));
    steps.push(...taken.filter((each) => each !== undefined));
  }
  if (steps.length === 0 && !(await lineFor(ports, link, id))) return [];
  const delaySeconds = ports.now() < roundAtMs ? 1 : 0;
  // A full round leaves its repeats to later rounds. Timers of their own would add to the rate, most of all for a slow peer.
  const isFull = ids.size >= linkOf(ports.config, link).advices.perSecond;
  const events = steps.flat().filter(({ type }) => !isFull || type !== 'retry');
  return [...events, { type: 'drain', id: wholeLink, link, roundAtMs, delaySeconds }];
}

/** Sends one second's share of a link's backlog, and comes back for the next. */
export async function drain(ports: LinePorts, event: Drain): Promise<PipelineEvent[]> {
  const { link, id, cameUpAtMs } = event;
  if (cameUpAtMs === undefined) return round(ports, event, id === wholeLink ? [] : [id]);
  ports.switchboard.forget(link);
  const { woken, unfinished } = await wake(ports, link, cameUpAtMs);
  return [...(await round(ports, event, woken)), ...(unfinished ? [event] : [])];
}
