import type { IsoMessage } from '../../../iso8583/message.ts';
import type { Balances } from '../../../model/balances.ts';
import type { Outcome } from '../../../model/outcome.ts';
import { approves, broaderResults, type Result, resultSchema } from '../../../model/result.ts';
import { currencyOf, readMinor, readSigned } from '../access/amounts.ts';
import { chipHex } from '../access/chip.ts';
import { leniently } from '../access/refusal.ts';
import { codeFor } from '../access/rule.ts';
import type { Rulebook } from '../access/rulebook.ts';
import type { View } from '../access/view.ts';
import type { Interpretation } from '../link-dialect.ts';
import { familyOf } from '../profile/response-codes.ts';
import { answeredKeys } from './answered-keys.ts';
import { readFigures } from './link-requests.ts';
import { matchKeys } from './match-reply.ts';

export const matchKey = (book: Rulebook, message: IsoMessage): string | undefined => matchKeys(book, message)[0];

function resultOf(view: View, code: string | undefined): Result {
  const { rule } = view;
  const { profile } = view.book;
  const decides = rule.means.kind === 'authorization';
  const compared = rule.means.kind === 'totals' ? view.choose(profile.totalsResults) : undefined;
  if (code === undefined) return compared ?? (decides ? 'system-error' : 'acknowledged');
  const isCodeFor = (result: Result) => codeFor(profile, rule, result) === code;
  if (decides && profile.approvingCodes.includes(code)) {
    if (profile.readCodes[code] === 'partly-approved') return 'partly-approved';
    return isCodeFor('partly-approved') && !isCodeFor('approved') ? 'partly-approved' : 'approved';
  }
  if (!decides && (isCodeFor('acknowledged') || profile.approvingCodes.includes(code))) {
    return compared ?? 'acknowledged';
  }
  // We acknowledge every reversal advice, but a peer may answer that it found no original.
  if (rule.means.kind === 'reversal' && profile.codes['original-not-found'] === code) return 'original-not-found';
  const listed = Object.hasOwn(profile.readCodes, code) ? profile.readCodes[code] : undefined;
  // A success code meant for another kind of message does not approve this request.
  if (decides && listed && familyOf(listed) === 'success') return 'refused-by-rule';
  // A code says too little to name one of our own strict checks.
  const mapped = resultSchema.options.find(
    (result) => familyOf(result) !== 'success' && !broaderResults[result] && isCodeFor(result),
  );
  return listed ?? mapped ?? compared ?? 'refused-by-rule';
}

function readBalances(view: View): Balances | undefined {
  const { ledgerBalance, availableBalance, transaction } = view.rule.amounts;
  // Where a balance takes the amount's place, only the reply to an inquiry has one.
  if (availableBalance?.value === transaction?.value && view.choose(view.rule.types) !== 'balance') return undefined;
  const [ledger, available] = [readSigned(view, ledgerBalance?.value), readSigned(view, availableBalance?.value)];
  const currency = currencyOf(view, 'availableBalance') ?? currencyOf(view, 'ledgerBalance');
  const either = available ?? ledger;
  if (either === undefined || currency === undefined) return undefined;
  return { currency, ledgerMinor: ledger ?? either, availableMinor: either };
}

function readOutcome(view: View, code: string | undefined): Outcome {
  const { book, rule } = view;
  const result = resultOf(view, code);
  const partial = result === 'partly-approved';
  const approvedMinor = partial ? readMinor(view, 'approved') : undefined;
  if (partial && approvedMinor === undefined) return { result: 'system-error' };
  const faultyField = result === 'format-error' && leniently(() => view.place('faultyField')?.match(/^\d{3}/)?.[0]);
  const plain = {
    result,
    faultyField: faultyField ? Number(faultyField) : undefined,
    relayed: code !== undefined && familyOf(result) !== 'success' ? { dialect: book.name, code } : undefined,
  };
  const totals = rule.means.kind === 'totals' && leniently(() => readFigures(view));
  if (totals) return { ...plain, totals };
  const workingKeys = result === 'acknowledged' && answeredKeys(view);
  if (workingKeys) return { ...plain, workingKeys };
  return {
    ...plain,
    approvalCode: approves(result) ? leniently(() => view.place('approvalCode')) : undefined,
    rrn: rule.keys.referencedAs && leniently(() => view.place('rrn')),
    approvedMinor,
    approvedBillingMinor: partial ? leniently(() => readMinor(view, 'approvedBilling')) : undefined,
    balances: leniently(() => readBalances(view)),
    addressMatch: leniently(() => view.choose(book.profile.addressMatches)),
    chipData: leniently(() => chipHex(view)),
  };
}

export function interpret(book: Rulebook, reply: IsoMessage): Interpretation {
  const view = book.reply(reply);
  const code = leniently(() => (view ?? book.unknown(reply)).place('responseCode'));
  const read = view && leniently(() => readOutcome(view, code));
  const outcome = read && (leniently(() => book.hooks.outcome?.(read, view)) ?? read);
  return { outcome: outcome ?? { result: 'system-error' }, code, key: view && matchKey(book, reply) };
}
