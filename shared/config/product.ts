import * as z from 'zod';
import { chipProfileSchema } from '../emv/chip-profile.ts';
import { keyNameSchema } from '../hsm/keys.ts';
import { cardVerificationSchema, pinVerificationSchema } from '../hsm/settings.ts';
import { fundingSourceSchema } from '../model/clearing.ts';
import { nameSchema } from '../platform/name.ts';
import { timeZoneSchema } from '../platform/time-zone.ts';
import { limitSchema, matchSchema, mccSchema, ruleSetSchema } from '../risk/rule.ts';
import { checksSettingSchema } from './checks.ts';
import { decisionSchema } from './decision.ts';
import { disputeDaysSchema } from './disputes.ts';
import { issuingSchema } from './issuing.ts';
import { namingShape } from './stored-names.ts';

const days = z.number().positive().max(366);

export const productSchema = z.strictObject({
  ...namingShape,
  /** An imported card that names no product gets the one with the longest matching prefix. */
  panPrefixes: z.array(z.string().regex(/^\d{1,11}$/, 'expected 1 to 11 digits')).default([]),
  /** The numbers, validity and service code of the cards that the host issues. */
  issuing: issuingSchema.optional(),
  /** Which requests are declined although nothing in them is false. Without it, as `lenient`, and the host warns. */
  checks: checksSettingSchema.optional(),
  /** Where the calendar windows of velocity rules begin and end. */
  timeZone: timeZoneSchema.default('UTC'),
  /** In force until `authline rules set` stores others. */
  rules: ruleSetSchema.optional(),
  /** The funding source that is reported to acceptors, in dialects that have a place for it. */
  fundingSource: fundingSourceSchema.optional(),
  /** The issuer's own service, which is asked about each request that has passed the host's checks and rules. */
  decision: decisionSchema.optional(),
  /** With `external`, the product's cards use no balance here, and the `decision` service decides funds. */
  funding: z.enum(['internal', 'external']).optional(),
  /** How long an uncompleted hold lasts. The first entry that lists the merchant's category wins. */
  holds: z
    .strictObject({
      days: days.default(7),
      byMcc: z.array(z.strictObject({ mcc: z.array(mccSchema).min(1), days })).default([]),
    })
    .prefault({}),
  /** How long a card stays good after one with a new sequence number replaces it, unless the new one is used sooner. */
  reissueOverlapDays: z.int().min(0).max(366).default(0),
  /** The issuer's own fees, charged to the cardholder. Every entry that matches applies. */
  fees: z
    .array(
      z.strictObject({
        /** What transactions and events call it. Without it, the first entry is `fee-1`, and so on. */
        name: nameSchema.optional(),
        when: matchSchema.optional(),
        unless: matchSchema.optional(),
        amount: limitSchema.optional(),
        basisPoints: z.int().min(0).max(10_000).optional(),
      }),
    )
    .default([]),
  /** How long each step of a dispute may take. */
  disputes: disputeDaysSchema.optional(),
  /** A credential is declined if the product has no settings with which to check it. */
  pin: pinVerificationSchema.optional(),
  pinTries: z.int().min(1).max(15).default(3),
  /** For chips that also hold the PIN. A new PIN is stored under this key until its script is sent. */
  pinStorageKey: keyNameSchema.optional(),
  cvv: cardVerificationSchema.optional(),
  chip: chipProfileSchema.optional(),
});
export type Product = z.infer<typeof productSchema>;

export const productsSchema = z.record(nameSchema, productSchema).superRefine((products, context) => {
  const owners = new Map<string, string>();
  for (const [name, { panPrefixes }] of Object.entries(products)) {
    for (const [index, prefix] of panPrefixes.entries()) {
      const message = `product ${owners.get(prefix)} has this prefix too`;
      if (owners.has(prefix)) context.addIssue({ code: 'custom', path: [name, 'panPrefixes', index], message });
      owners.set(prefix, name);
    }
  }
});
