import { describe, expect, it } from 'vitest';
import { audit } from '../../../../shared/books/audit.ts';
import { workOnDueJobs } from '../../../../shared/operations/jobs/due-jobs.ts';
import { showAudit, startAudit } from '../../../../shared/operations/ledger/audits.ts';
import { busyBooks } from '../../../support/busy-books.ts';
import { purchase } from '../../../support/messages.ts';

const { host, pan, perform } = await busyBooks();

/** The table as it would be if `change` had been made to the first item that it does not refuse with `false`. */
async function tampered(kind, change) {
  for await (const stored of host.table.scan([kind])) {
    const item = structuredClone(stored);
    const outcome = change(item);
    if (outcome === false) continue;
    async function* scan(...asked) {
      for await (const each of host.table.scan(...asked)) {
        if (each.pk !== item.pk || each.sk !== item.sk) yield each;
        else if (outcome !== 'gone') yield item;
      }
    }
    return { ...host.table, scan };
  }
  throw new Error(`no ${kind} fits`);
}

/** Adds one to the number at a path. */
const raise = (path, when?) => (item) => {
  const steps = path.split('.');
  const [holder, name] = [steps.slice(0, -1).reduce((each, step) => each?.[step], item), steps.at(-1)];
  if (holder?.[name] === undefined || (when && !when(item))) return false;
  holder[name] = BigInt(holder[name]) + 1n;
  return true;
};
const drop = (when) => (item) => when(item) && 'gone';
const is = (event) => (item) => item.event === event;
const hasAtmFee = ({ movements }) => movements[0]?.fees?.[0].name === 'atm';

describe('the audit', () => {
  it('finds nothing in books that are right', async () => {
    expect(await audit(host.table)).toMatchObject({ differences: [], busy: [] });
  });

  it.each([
    ['a balance', 'account', raise('ledgerMinor'), ['account ledgerMinor', 'account sum']],
    [
      "a sale's terms",
      'transaction',
      raise('decision.terms.amounts.billed', (item) => item.decision.type === 'cash'),
      ['account postings', 'account sum'],
    ],
    [
      'a lost transaction',
      'transaction',
      drop((item) => item.decision?.type === 'refund'),
      ['account postings', 'account sum'],
    ],
    [
      'a fee in the terms',
      'transaction',
      raise('decision.terms.issuerFees.atm'),
      ['account fee-income:atm', 'account postings'],
    ],
    [
      'a fee in an entry',
      'journal',
      raise('movements.0.fees.0.postedMinor', hasAtmFee),
      ['account fee-income:atm', 'account postings'],
    ],
    ["a credit's receipt", 'credit', raise('amount.minor'), ['account funding', 'account sum']],
    ["a credit's entry", 'journal', raise('amount.minor', is('credit')), ['account funding', 'journal 840:sum']],
    ["a peer's chargeback", 'journal', raise('amount.minor', is('chargeback')), ['journal 840:sum']],
    [
      'a counted fee',
      'sheet',
      raise('840:post:cash:transactionFeeDebits'),
      ['totals 840:post:cash:transactionFeeDebits'],
    ],
    [
      "a file's total",
      'clearing-file',
      (item) => raise(`totals.${item.totals.findIndex(({ kind }) => kind === 'presentment')}.settlementMinor`)(item),
      ['clearing-file 840:presentment'],
    ],
    ['interchange', 'journal', raise('clearing.interchange.minor'), ['clearing-file 840:interchange']],
    ['a lost fee record', 'journal', drop((item) => item.clearing?.kind === 'fee'), ['clearing-file 840:fee']],
    ['a suspense item', 'suspense-item', raise('amount.minor'), ['suspense 840:suspense']],
    ['an entry in suspense', 'journal', raise('clearing.suspense.minor'), ['suspense 840:suspense']],
    [
      "a dispute's credit",
      'dispute',
      raise('creditedMinor', (item) => item.status !== 'lost'),
      ['account disputes', 'account sum', 'dispute disputes'],
    ],
    ["a dispute's chargeback", 'journal', raise('dispute.recovered.minor'), ['dispute disputes', 'dispute recovered']],
    ['a write-off', 'journal', raise('dispute.writtenOff.minor'), ['dispute disputes', 'dispute write-offs']],
    [
      'an adjustment',
      'settlement-adjustments',
      raise('840:counted-twice'),
      ['settlement-adjustments 840:counted-twice'],
    ],
  ])('finds a change to %s, as a command and as a job', async (_, kind, change, expected) => {
    const table = await tampered(kind, change);
    const { differences } = await audit(table);
    const { id } = await perform(startAudit);
    await workOnDueJobs({ ...host.ports, table });
    const found = (await perform(showAudit, { id })).differences;

    expect(new Set(found)).toEqual(new Set(differences));
    expect(differences.map(({ item, figure }) => `${item.split('#')[0]} ${figure}`).sort()).toEqual(expected);
  });

  it('takes a purchase that falls between two of its scans for no difference', async () => {
    for (let at = 1; at <= 5; at += 1) {
      let scans = 0;
      async function* scan(kinds) {
        if (++scans === at) await host.send(purchase(pan, 100));
        yield* host.table.scan(kinds);
      }
      expect(await audit({ ...host.table, scan })).toMatchObject({ differences: [], busy: [] });
      expect(scans).toBeGreaterThanOrEqual(at);
    }
  });
});
