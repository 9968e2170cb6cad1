import * as z from 'zod';
import { minorSchema } from '../../model/money.ts';
import { type Result, resultSchema } from '../../model/result.ts';

export const serviceFaultSchema = z.enum([
  'timed-out',
  'unreachable',
  /** A status other than 200, or a Lambda that failed. */
  'error',
  'bad-answer',
  /** The host was so late itself that the service had less than half of its time. */
  'no-time',
  /** The function that asked died before it could record the answer. */
  'interrupted',
]);
export type ServiceFault = z.infer<typeof serviceFaultSchema>;

/** What came of one request to a product's decision service. It has an `answer` or a `fault`. */
export const consultationSchema = z.object({
  requestId: z.string(),
  answer: z.enum(['approve', 'decline']).optional(),
  /** The lower amount that it approved, in the request's currency. */
  amountMinor: minorSchema.optional(),
  /** Its reason for a decline. */
  result: resultSchema.optional(),
  /** What it says that an externally funded account has, in the account's currency. */
  balance: z.object({ ledgerMinor: minorSchema, availableMinor: minorSchema }).optional(),
  fault: serviceFaultSchema.optional(),
  /** What was taken in place of an answer. */
  fallback: z.enum(['approve', 'decline']).optional(),
  elapsedMs: z.int().optional(),
});
export type Consultation = z.infer<typeof consultationSchema>;

/** Undefined only if the service or its fallback approves. */
export function serviceRefusal({ answer, result, fallback }: Consultation): Result | undefined {
  if ((answer ?? fallback) === 'approve') return undefined;
  return answer ? (result ?? 'refused-by-rule') : 'issuer-unavailable';
}

/** A consultation as events and the API show it. */
export const shownConsultationSchema = z.object({
  /** The `requestId` that the service was sent. */
  requestId: z.string(),
  answer: z.enum(['approve', 'decline', 'none']),
  amountMinor: z.string().optional(),
  result: z.string().optional(),
  elapsedMs: z.int().optional(),
  fallback: z.boolean(),
  /** Why there was no answer. */
  fault: serviceFaultSchema.optional(),
});

export const showConsultation = (consultation: Consultation): z.infer<typeof shownConsultationSchema> =>
  shownConsultationSchema.parse({
    ...consultation,
    answer: consultation.answer ?? 'none',
    amountMinor: consultation.amountMinor?.toString(),
    fallback: consultation.fallback !== undefined,
  });
