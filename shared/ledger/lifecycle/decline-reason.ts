import type { Result } from '../../model/result.ts';
import { resultWords } from '../../model/result-words.ts';
import type { ServiceFault } from '../rules/consultation.ts';
import type { DecisionRecord } from '../rules/transaction.ts';

/** Each check with the result that tells of its failure. */
const failedChecks = [
  ['pin', 'wrong-pin'],
  ['cvv', 'bad-cvv'],
  ['cvv2', 'bad-cvv2'],
  ['cryptogram', 'bad-cryptogram'],
] as const;

const byRules: readonly Result[] = ['refused-by-rule', 'amount-limit', 'count-limit'];

const faultWords: Record<ServiceFault, string> = {
  'timed-out': 'gave no usable answer in time',
  unreachable: 'could not be reached',
  error: 'answered with an error',
  'bad-answer': 'gave an answer that the host cannot use',
  'no-time': 'was left too little time, since the host was late',
  interrupted: 'was asked, but the host failed before it could use the answer',
};

function serviceWords({ consultation, outcome }: DecisionRecord): string | undefined {
  if (consultation?.fallback === 'decline' && outcome.result === 'issuer-unavailable') {
    return `The issuer's decision service ${faultWords[consultation.fault ?? 'timed-out']}.`;
  }
  if (consultation?.answer !== 'decline' || (consultation.result ?? 'refused-by-rule') !== outcome.result) return;
  const why = outcome.result === 'refused-by-rule' ? '' : ` ${resultWords[outcome.result]}`;
  return `The issuer's decision service declined it.${why}`;
}

/** Why a message moved no money, in whole sentences: its result, the rules behind that, and any other failed check. */
export function declineReason(decision: DecisionRecord): string {
  const { outcome, checks = {}, rules } = decision;
  const { result } = outcome;
  const isUnchecked = result === 'wrong-pin' && checks.pin === 'unverifiable';
  const fired = byRules.includes(result) ? rules.filter(({ shadow }) => !shadow) : [];
  const byService = serviceWords(decision);
  return [
    ...(isUnchecked ? [] : [byService ?? resultWords[result]]),
    ...(byService ? [] : fired.map(({ id, why }) => `Rule ${id}: ${why}.`)),
    ...(checks.pin === 'unverifiable' ? ['The PIN could not be checked.'] : []),
    ...(outcome.lastPinTry ? ['That was the last try, so the PIN is now blocked.'] : []),
    ...failedChecks.flatMap(([check, told]) =>
      checks[check] === 'invalid' && told !== result ? resultWords[told] : [],
    ),
  ].join(' ');
}
