import * as z from 'zod';
import { channelSchema, entryModeSchema } from '../model/acceptor.ts';
import { currencySettingSchema, findCurrency } from '../model/currency.ts';
import { authenticationSchema, valueCheckSchema, walletProviderSchema } from '../model/particulars.ts';
import { transactionTypeSchema } from '../model/transaction-type.ts';
import { nameSchema } from '../platform/name.ts';
import { timeZoneSchema } from '../platform/time-zone.ts';

const list = <T extends z.ZodType>(item: T) => z.array(item).min(1).optional();
const hexMask = z.string().regex(/^([0-9A-Fa-f]{2}){1,6}$/, 'expected 1 to 6 bytes of hex');

export const mccSchema = z
  .string()
  .regex(/^\d{4}(-\d{4})?$/, 'expected a category such as "7995", or a range such as "3000-3299"')
  .refine((text) => text.slice(0, 4) <= text.slice(-4), 'the range ends before it starts');

/** Every part that is given must match. */
export const matchSchema = z
  .strictObject({
    types: list(transactionTypeSchema),
    mcc: list(mccSchema),
    merchants: list(z.string().trim().min(1)),
    countries: list(z.string().regex(/^[A-Z]{2}$/, 'expected an ISO 3166-1 alpha-2 code, such as "FR"')),
    channels: list(channelSchema),
    entryModes: list(entryModeSchema),
    currencies: list(currencySettingSchema),
    /** Whether the host verified a PIN. */
    pin: z.boolean().optional(),
    /**
     * Whether the cardholder was verified: by that PIN, or by an offline PIN or a device check that the chip confirms.
     */
    verified: z.boolean().optional(),
    /** `none` is a card that was used without a wallet or a token. */
    wallets: list(z.enum([...walletProviderSchema.options, 'none'])),
    tokenRequestors: list(z.string().regex(/^\w{1,11}$/, 'expected a token requestor id of up to 11 characters')),
    /** A message that says nothing of 3-D Secure is `none`, and `not-checked`. */
    threeDSecure: list(authenticationSchema),
    threeDSecureVerifications: list(valueCheckSchema),
    /** Matches chip data whose TVR or CVR shares a bit with the mask. */
    tvr: hexMask.optional(),
    cvr: hexMask.optional(),
  })
  .refine((match) => Object.keys(match).length > 0, 'expected at least one condition');
export type Match = z.infer<typeof matchSchema>;

const major = z
  .string('expected an amount in quotes, such as "500.00"')
  .regex(/^\d{1,15}(\.\d{1,4})?$/, 'expected an amount such as "500.00"');

/** In major units of the account's currency: one figure for all, or one per currency. */
export const limitSchema = z.union(
  [
    major,
    z.record(
      z.string().refine((code) => findCurrency(code) !== undefined, 'not an ISO 4217 currency'),
      major,
    ),
  ],
  'expected an amount in quotes, such as "500.00", or one per currency, such as {"USD": "500.00"}',
);
export type Limit = z.infer<typeof limitSchema>;

export const windowSchema = z
  .string()
  .regex(
    /^(day|week|month|[1-9]\d{0,3}[smhd])$/,
    'expected day, week or month, or a sliding span such as 90s, 15m, 1h or 7d',
  );

const ownCodeSchema = z.strictObject({
  dialect: z.string(),
  code: z.string().regex(/^[0-9A-Z]{2,4}$/, 'expected a response code, such as "34"'),
});

const ruleSchemaOf = (mostCount: number) =>
  z
    .strictObject({
      id: nameSchema,
      when: matchSchema.optional(),
      unless: matchSchema.optional(),
      /** With none of the three limits, the rule fires on every transaction that it matches. */
      maxAmount: limitSchema.optional(),
      maxCount: z.int().min(0).max(mostCount).optional(),
      maxTotal: limitSchema.optional(),
      window: windowSchema.optional(),
      /** A rule with a score adds to the transaction's score instead of declining it. */
      score: z.int().optional(),
      shadow: z.boolean().optional(),
      /** The response code of its declines, on links of that dialect. */
      declineWith: ownCodeSchema.optional(),
    })
    .superRefine((rule, context) => {
      const isVelocity = rule.maxCount !== undefined || rule.maxTotal !== undefined;
      if (isVelocity !== (rule.window !== undefined)) {
        context.addIssue({
          code: 'custom',
          path: ['window'],
          message: 'a window goes with maxCount or maxTotal, and they need one',
        });
      }
      if (!isVelocity && !rule.maxAmount && !rule.when && !rule.unless) {
        context.addIssue({ code: 'custom', message: 'a rule without a condition or a limit would refuse everything' });
      }
    });
export type Rule = z.infer<ReturnType<typeof ruleSchemaOf>>;

export const mostRules = 200;

const ruleSetShape = (mostCount: number) => ({
  $schema: z.string().optional(),
  /** A transaction whose scores add up to this or more is declined. */
  threshold: z.int().min(1).optional(),
  rules: z.array(ruleSchemaOf(mostCount)).max(mostRules),
});

function checkSet({ rules, threshold }: { rules: Rule[]; threshold?: number }, context: z.RefinementCtx): void {
  for (const [index, { id, score }] of rules.entries()) {
    if (rules.findIndex((other) => other.id === id) < index) {
      context.addIssue({ code: 'custom', path: ['rules', index, 'id'], message: `"${id}" is used twice` });
    }
    if (score !== undefined && threshold === undefined) {
      context.addIssue({ code: 'custom', path: ['rules', index, 'score'], message: 'a score needs a threshold' });
    }
  }
}

/** The rules of a product or a card. */
export const ruleSetSchema = z.strictObject(ruleSetShape(1_000)).superRefine(checkSet);
export type RuleSet = z.infer<typeof ruleSetSchema>;

/** An account's counters have no bound. Its cards may be of products in several zones, so it has a zone of its own. */
export const accountRuleSetSchema = z
  .strictObject({ ...ruleSetShape(1_000_000_000), timeZone: timeZoneSchema.optional() })
  .superRefine(checkSet);
export type AccountRuleSet = z.infer<typeof accountRuleSetSchema>;

export const ownerKindSchema = z.enum(['product', 'card', 'account']);
export type OwnerKind = z.infer<typeof ownerKindSchema>;

/** A rule that fired, as stored with the decision. */
export const firedRuleSchema = z.object({
  id: z.string(),
  /** Absent for a rule of the card or its product. */
  owner: z.literal('account').optional(),
  why: z.string(),
  score: z.int().optional(),
  shadow: z.boolean().optional(),
  /** Only on the rule that declined. */
  declineWith: ownCodeSchema.optional(),
});
export type FiredRule = z.infer<typeof firedRuleSchema>;
