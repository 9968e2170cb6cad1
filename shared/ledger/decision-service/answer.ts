import * as z from 'zod';
import { type Result, resultSchema } from '../../model/result.ts';
import type { Consultation } from '../rules/consultation.ts';
import type { RequestData } from './request.ts';

/** Some dialect answers each of these with a code that means success. */
const successes: Result[] = [
  'approved',
  'partly-approved',
  'acknowledged',
  'original-not-found',
  'in-balance',
  'out-of-balance',
  'totals-unavailable',
];

/** The reasons that reach the peer as given. Any other would have it mend its keys, its batch or its message. */
export const serviceResults: readonly Result[] = [
  'refused-by-rule',
  'insufficient-funds',
  'amount-limit',
  'count-limit',
  'card-blocked',
  'card-lost',
  'card-stolen',
  'card-expired',
  'unknown-card',
  'unknown-account',
  'unsupported-currency',
  'unsupported-transaction',
  'wrong-amount',
  'pin-required',
  'issuer-unavailable',
];

// No field of a reply has room for more than twelve digits.
const minor = z
  .string()
  .regex(/^-?\d{1,12}$/)
  .transform((text) => BigInt(text));

const answerSchema = z.discriminatedUnion('decision', [
  z.strictObject({
    decision: z.literal('approve'),
    amountMinor: minor.optional(),
    balance: z.strictObject({ ledgerMinor: minor, availableMinor: minor }).optional(),
  }),
  z.strictObject({
    decision: z.literal('decline'),
    result: resultSchema.refine((result) => !successes.includes(result)).optional(),
  }),
]);

function parsedJson(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

type Answer = Pick<Consultation, 'answer' | 'amountMinor' | 'result' | 'balance'>;

/** The service's answer, or what is wrong with it, in words that quote nothing of it. */
export function readAnswer(body: string, asked: RequestData): Answer | string {
  const { data, error } = answerSchema.safeParse(parsedJson(body));
  if (!data) {
    const [{ path, code } = { path: [] }] = error.issues;
    if (code === 'unrecognized_keys') return 'it has an unknown property';
    return path.length > 0 ? `${path.join('.')} is not valid` : 'it is no JSON object';
  }
  if (data.decision === 'decline') {
    const { result } = data;
    return { answer: 'decline', result: result && serviceResults.includes(result) ? result : undefined };
  }
  const { amountMinor } = data;
  if (amountMinor !== undefined) {
    if (!asked.acceptsPartial) return 'it has amountMinor, and the request accepts no partial approval';
    if (amountMinor <= 0n || amountMinor > BigInt(asked.amount.minor))
      return 'amountMinor must be above zero, and at most the amount';
  }
  return { answer: 'approve', amountMinor, balance: asked.funding === 'external' ? data.balance : undefined };
}
