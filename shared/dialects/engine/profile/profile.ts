import * as z from 'zod';
import { chosenAccountSchema } from '../../../model/account-type.ts';
import { addressMatchSchema } from '../../../model/card-outcome.ts';
import { currencySettingSchema } from '../../../model/currency.ts';
import { resultSchema } from '../../../model/result.ts';
import { totalsTableSchema } from '../../../model/totals-table.ts';
import { mappingShape } from './mapping.ts';
import { messageRuleSchema } from './message-rule.ts';
import { particularsMapping } from './particulars.ts';
import { choiceSchema, conditionsSchema, patternSchema, referenceSchema, timePatternSchema } from './reference.ts';
import { completeCodesSchema } from './response-codes.ts';

const figureSchema = totalsTableSchema.valueType.extend({ at: referenceSchema.optional() });

/** What a dialect's messages mean. */
export const profileSchema = z.strictObject({
  messages: z.record(z.string(), messageRuleSchema),
  ...mappingShape,
  /** Requests with no rule whose MTI matches are answered with a format error, under the MTI ten higher. */
  unknownRequests: z.strictObject({ mti: patternSchema, echo: mappingShape.echo }).optional(),

  codes: completeCodesSchema,
  /** The only codes that approve, in an advice or in a peer's reply. */
  approvingCodes: z.array(z.string()).min(1),
  /** The result for a peer's code, where `codes` gives that code to several results or to none. */
  readCodes: z.record(z.string(), resultSchema).default({}),
  /** The specification's words for each code. */
  codeMeanings: z.record(z.string(), z.string()).default({}),

  terminals: z
    .strictObject({
      /** Serves only the terminals on record. */
      known: z.boolean().default(false),
      /** A terminal's id is unique only within its merchant. */
      perMerchant: z.boolean().default(false),
      /**
       * A message that meets these conditions has a terminal id that the peer chose. It is served as the terminal named
       * in `as`.
       */
      unchecked: z.strictObject({ when: conditionsSchema, as: z.string() }).optional(),
      /**
       * A request with a `perBatch` identity counts as a repeat for this long after its decision, and until the next
       * logon.
       */
      repeatSeconds: z.int().min(1).optional(),
    })
    .prefault({}),
  /** Where a message says which of a card's accounts it means. A code that `values` lacks means an `other` one. */
  accountTypes: z
    .strictObject({
      from: referenceSchema,
      to: referenceSchema.optional(),
      values: z.record(z.string(), z.enum(['default', ...chosenAccountSchema.options])),
    })
    .optional(),
  /** The codes, at the place of `entryModes`, under which a track may have been made up and so need not hold a CVV. */
  unreliableTracks: z.array(z.string()).default([]),
  /** For messages that name no currency. */
  currency: currencySettingSchema.optional(),
  /** Charges the cardholder the fees that are payable to the acquirer, on top of the amount. */
  chargeFees: z.boolean().default(false),
  /** With `chargeFees`, fees that come to a credit are a rebate, which the cardholder gets. */
  creditRebates: z.boolean().default(false),
  /** Identities include a year, so none comes round again, and a message is a repeat however old its first copy is. */
  keysHaveYear: z.boolean().default(false),
  businessDayPattern: timePatternSchema.default('MMDD'),
  addressMatches: choiceSchema(addressMatchSchema).default({}),
  ...particularsMapping,
  /** The MAC, and whatever else may differ between a message and its repeat. */
  changesInRepeat: z.array(z.int().min(2).max(192)).default([64, 128]),

  totals: z.record(z.string(), figureSchema).default({}),
  totalsResults: choiceSchema(resultSchema.extract(['in-balance', 'out-of-balance', 'totals-unavailable'])).default({}),
});
export type Profile = z.infer<typeof profileSchema>;
export type ProfileInput = z.input<typeof profileSchema>;
