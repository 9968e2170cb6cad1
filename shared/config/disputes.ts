import * as z from 'zod';

const days = z.int().min(1).max(730).optional();

/** Days of the calendar. Laws and networks differ, so each can be set. */
export const disputeDaysSchema = z.strictObject({
  /** From the opening of a dispute. */
  provisionalCreditDays: days,
  /** From the posting of its transaction. */
  chargebackDays: days,
  /** From the chargeback. */
  secondPresentmentDays: days,
  /** From the second presentment. */
  resolutionDays: days,
});
export type DisputeDays = z.infer<typeof disputeDaysSchema>;
