import { productOf } from '../cards/card.ts';
import { cardRef } from '../cards/card-items.ts';
import type { DisputeDays } from '../config/disputes.ts';
import type { TotalsPorts } from '../ledger/ports.ts';
import type { JournalEntry } from '../ledger/rules/journal-entry.ts';
import type { DayShard, TotalsEntry } from '../ledger/totals/shards.ts';
import type { Work } from '../ledger/work.ts';
import { pickShard, writeBooking } from '../ledger/write-booking.ts';
import { asLine } from '../model/settlement-line.ts';
import type { Tallies } from '../model/tally.ts';
import type { UnitOfWork } from '../platform/table/unit-of-work.ts';
import { deadlinesAfter } from './deadlines.ts';
import { converted, type Dispute } from './dispute.ts';
import { writeDispute } from './dispute-items.ts';
import type { Step } from './steps.ts';

type Ports = Pick<TotalsPorts, 'config' | 'now'>;

export async function disputeDaysOf({ config }: Ports, unit: UnitOfWork, cardId: string): Promise<DisputeDays> {
  const card = await unit.read(cardRef(cardId));
  return (card && productOf(config, card).disputes) ?? {};
}

/** Where and by whom a step is taken. */
export interface Occasion {
  readonly by: string;
  readonly shard: DayShard;
  readonly totalsEntries?: readonly TotalsEntry[];
  /** The link's totals or a clearing file count its money, so the day's settlement needs no adjustment. */
  readonly isCounted?: boolean;
  /** It takes back what a day's totals counted of a message that was never sent. */
  readonly evenIfClosed?: boolean;
  readonly trace?: JournalEntry['trace'];
}

/** On the link's open day. The commit fails if that day closes first. */
export async function today(
  { calendar }: TotalsPorts,
  { unit, attempt }: Work,
  { id, link }: Pick<Dispute, 'id' | 'link'>,
  tallies: Tallies = {},
) {
  const shard = pickShard(await calendar.dayFor(unit, link, attempt), id, attempt);
  return { shard, totalsEntries: [{ shards: [shard], tallies }] };
}

function adjustmentsOf(before: Dispute, after: Dispute, isCounted = false): Tallies {
  const recoveredMinor = after.recoveredMinor - before.recoveredMinor;
  if (!isCounted) {
    const step = after.status === 'represented' ? 'second-presentment' : 'chargeback';
    return asLine(step, converted(after, -recoveredMinor, 'settled'));
  }
  // An operator's record of the step was an adjustment, and now the network's own is counted in its place.
  const confirmed = before.unconfirmed.find(({ step }) => !after.unconfirmed.some((each) => each.step === step));
  if (!confirmed) return {};
  const minor = confirmed.step === 'chargeback' ? confirmed.minor : -confirmed.minor;
  return asLine(confirmed.step, converted(after, minor, 'settled'));
}

/** Adds a step to the commit: the dispute, the cardholder's balance and the journal entry. */
export async function bookStep(
  ports: Ports,
  unit: UnitOfWork,
  before: Dispute,
  taken: Step,
  occasion: Occasion,
): Promise<Dispute> {
  const { step, minor } = taken;
  const { by, shard, totalsEntries = [], evenIfClosed, trace } = occasion;
  const { id, accountId, external, cardId, type, transactionId, currencies } = before;
  const deadlines = deadlinesAfter(taken.after, await disputeDaysOf(ports, unit, cardId), ports.now());
  const atMs = ports.now();
  const after = { ...taken.after, deadlines, steps: [...before.steps, { step, atMs, by, minor }] };
  await writeDispute(unit, step === 'opened' ? undefined : before, after);

  const currency = currencies.billed;
  const change = (figure: `${'credited' | 'recovered' | 'awarded' | 'writtenOff'}Minor`) =>
    after[figure] === before[figure] ? undefined : { currency, minor: after[figure] - before[figure] };
  const credited = change('creditedMinor')?.minor;
  const movements = credited
    ? [{ accountId, currency, ledgerMinor: credited, availableMinor: credited, external }]
    : [];
  const dispute = {
    ...{ id, step, status: after.status },
    ...{ recovered: change('recoveredMinor'), awarded: change('awardedMinor'), writtenOff: change('writtenOffMinor') },
  };
  const entry = {
    ...{ id: `dispute:${id}:${after.steps.length}`, event: 'dispute' as const, atMs, lifecycleId: transactionId },
    ...{
      cardId,
      type,
      amount: { currency, minor },
      trace,
      dispute,
      adjustments: adjustmentsOf(before, after, occasion.isCounted),
    },
  };
  writeBooking(unit, { transactions: [], movements, totalsEntries }, { shard, card: undefined, entry, evenIfClosed });
  return after;
}
