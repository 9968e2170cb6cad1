import * as z from 'zod';
import { isDecision, type JournalEntry } from '../../ledger/rules/journal-entry.ts';
import { readInputs, readRestated, type StoredInputs } from '../../ledger/rules/rule-inputs.ts';
import { approves, type Result } from '../../model/result.ts';
import { itemKind } from '../../platform/table/item-kind.ts';
import type { Table } from '../../platform/table/table.ts';
import type { UnitOfWork } from '../../platform/table/unit-of-work.ts';
import { assessBoth, type RulesInUse, velocityRules } from '../../risk/assess.ts';
import { Velocity } from '../../risk/velocity.ts';
import { workPartition } from '../jobs/job-kind.ts';
import { oldInputs } from './old-inputs.ts';
import { addToReport, type Change, type Report } from './report.ts';
import type { Level, Subject } from './subjects.ts';

/** Marks a sale that the draft would have declined, so that what continues it is left out too. */
const declines = itemKind('backtest-decline', z.object({}));

/** One step of a backtest. Its counters are those of an account's rules, kept among the job's working items. */
export class Replay {
  readonly unit: UnitOfWork;
  readonly #table: Table;
  readonly #run: { readonly id: string; readonly round: number; readonly fromMs: number };
  readonly #report: Report;
  readonly #declined = new Set<string>();

  constructor(table: Table, unit: UnitOfWork, run: { id: string; round: number; fromMs: number }, report: Report) {
    this.#table = table;
    this.unit = unit;
    this.#run = run;
    this.#report = report;
  }

  /** The counters of those of a subject's rules that need any. Reads that start together share a round trip. */
  open({ ofCard, ofAccount }: Subject) {
    const { id, round } = this.#run;
    const counted = [ofCard, ofAccount].filter(({ ruleSet }) => ruleSet.rules.some(({ window }) => window));
    const placeOf = ({ name }: Level) => ({ partition: workPartition(id, name), prefix: `${round}#${name}#` });
    return Promise.all(
      counted.map(async (level) => ({ level, velocity: await Velocity.of(this.unit, placeOf(level)) })),
    );
  }

  async take(entry: JournalEntry, subject: Subject): Promise<void> {
    const counters = await this.open(subject);
    // A presentment makes a transaction too, but it only gives velocity back.
    const counts = isDecision(entry) && (entry.event === 'authorization' || entry.event === 'advice');
    if (counts && !(await this.#decide(entry, subject))) return;
    for (const { minor, ...name } of readRestated(entry.inputs ?? {}, entry)) {
      await Promise.all(counters.map(({ velocity }) => velocity.restate(name, minor)));
    }
  }

  /** True if the message would have been approved, in which case it is counted. */
  async #decide(entry: JournalEntry, subject: Subject): Promise<boolean> {
    const { id, atMs, result: was = 'system-error' } = entry;
    const counters = await this.open(subject);
    const isJudged = subject.isOwned && entry.event === 'authorization' && atMs >= this.#run.fromMs;
    const tally = (name: 'lackingInputs' | 'refusedBeforeRules' | 'followedDeclined') => {
      if (isJudged) this.#report[name] += 1;
      return false;
    };
    const stored =
      entry.inputs ?? oldInputs(entry, [...subject.ofCard.ruleSet.rules, ...subject.ofAccount.ruleSet.rules]);
    if (!stored && approves(was) && counters.length > 0) this.#report.uncounted += 1;
    if (!stored) return tally('lackingInputs');
    const inputs = readInputs(stored, entry);
    if (!inputs) return tally('refusedBeforeRules');
    if (stored.continues && (await this.#followsDeclined(entry))) {
      this.#markDeclined(id);
      return tally('followedDeclined');
    }

    await Promise.all(
      counters.map(({ level, velocity }) => velocity.slide(this.#table, level.ruleSet.rules, atMs, level.timeZone)),
    );
    if (isJudged) {
      const inUse = (level: Level): RulesInUse => ({
        ruleSet: level.ruleSet,
        usage: counters.find((each) => each.level === level)?.velocity.usage ?? new Map(),
      });
      const { fired, refusal } = assessBoth(inputs, inUse(subject.ofCard), inUse(subject.ofAccount));
      const wouldBe = refusal ?? pastRules(stored, was);
      const { accountId, grantedMinor: minor, accountCurrency: currency } = inputs;
      const request = { entry, cardId: subject.cardId, accountId, amount: { minor, currency } };
      addToReport(this.#report, { ...request, fired, was, wouldBe, change: changeOf(was, wouldBe) });
      if (approves(was) && refusal) this.#markDeclined(id);
      if (!approves(wouldBe)) return false;
    } else if (!approves(was)) return false;

    for (const { level, velocity } of counters) {
      const rules = velocityRules(level.ruleSet, inputs.traits);
      velocity.add({ id, atMs, minor: inputs.grantedMinor, counts: inputs.spend.counts, rules });
    }
    return true;
  }

  #declineRef(id: string) {
    return declines.at(workPartition(this.#run.id, id), `${this.#run.round}#declined#${id}`);
  }

  #markDeclined(id: string): void {
    this.#declined.add(id);
    this.unit.put(this.#declineRef(id), {});
  }

  async #followsDeclined({ follows = [] }: JournalEntry): Promise<boolean> {
    if (this.#report.newlyDeclined.count === 0) return false;
    const marks = await Promise.all(
      follows.map((id) => this.#declined.has(id) || this.unit.read(this.#declineRef(id))),
    );
    return marks.some(Boolean);
  }
}

/** What a request gets that the rules let pass. If they did not at the time, only the funds of that moment are known. */
function pastRules({ refused, unfunded, grantedMinor }: StoredInputs, was: Result): Result {
  if (!refused) return was;
  if (unfunded) return 'insufficient-funds';
  return grantedMinor === undefined ? 'approved' : 'partly-approved';
}

function changeOf(was: Result, wouldBe: Result): Change | undefined {
  if (was === wouldBe) return undefined;
  if (approves(was)) return 'newlyDeclined';
  return approves(wouldBe) ? 'newlyApproved' : 'otherReason';
}
