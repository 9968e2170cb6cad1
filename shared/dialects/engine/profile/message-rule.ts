import * as z from 'zod';
import { relationSchema, reversalSchema } from '../../../model/card-request.ts';
import { cardStatusSchema, keyChangeSchema, networkRequestSchema } from '../../../model/service-request.ts';
import { totalsRequestSchema } from '../../../model/settlement-request.ts';
import { terminalActionSchema } from '../../../model/terminal.ts';
import { postingSchema } from '../../../model/transaction-type.ts';
import { mappingShape } from './mapping.ts';
import { choiceSchema, conditionsSchema, referenceSchema } from './reference.ts';
import { codesSchema } from './response-codes.ts';

const mtiSchema = z.string().regex(/^\d{4}$/, 'expected four digits');

const cardTransaction = {
  posting: postingSchema,
  /** The relations that this message can have to an earlier one. The first whose marker holds is taken. */
  follows: z.array(relationSchema).default([]),
  /** A purchase for nothing is an account verification. */
  zeroVerifies: z.boolean().optional(),
};

const workingKeySchema = keyChangeSchema.shape.keys.element.pick({ purpose: true, form: true });

const meaningSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('authorization'), ...cardTransaction }),
  z.strictObject({ kind: z.literal('advice'), ...cardTransaction }),
  z.strictObject({
    kind: z.literal('reversal'),
    refusable: z.boolean(),
    /** Reverses a void, which `keys.reverses` names by its `revocableAs`. */
    revokes: z.boolean().optional(),
    /**
     * Whether `partial` is the replacement amount (`stands`) or the reversed amount (`undone`). A replacement amount of
     * zero makes the reversal a full one.
     */
    partial: reversalSchema.shape.partial.unwrap().shape.meaning.default('stands'),
  }),
  z.strictObject({
    kind: z.literal('totals'),
    /** Applies to a message that names a batch owner. */
    closeBatch: totalsRequestSchema.shape.batch.unwrap().shape.close.default('if-balanced'),
    /** The reply says whether the totals agree, and has none of our figures. */
    withoutFigures: z.boolean().optional(),
    /** Applies to a message about a day. */
    cutsOver: totalsRequestSchema.shape.cutsOver,
  }),
  z.strictObject({
    kind: z.literal('network'),
    actions: choiceSchema(
      z.enum([...networkRequestSchema.shape.action.options, 'cutover', 'key-change', 'key-request']),
    ),
    /** The reply to a key request has no keys: they follow in a key change. */
    keysFollow: z.boolean().optional(),
    /** Where a key change has its keys, and where the reply to a key request gets them. Absent ones are skipped. */
    workingKeys: z
      .array(
        z.strictObject({
          ...workingKeySchema.shape,
          when: conditionsSchema.default([]),
          cryptogram: referenceSchema,
          checkValue: referenceSchema.optional(),
        }),
      )
      .default([]),
  }),
  z.strictObject({
    kind: z.literal('file-update'),
    statuses: choiceSchema(
      z.enum([...cardStatusSchema.options, 'inquiry', 'reset-pin-tries', 'add-card', 'change-card']),
    ),
  }),
  z.strictObject({
    kind: z.literal('terminal'),
    actions: choiceSchema(terminalActionSchema),
    keyBytes: z.literal([8, 16, 24]).optional(),
    /** The details that a terminal reports when it logs on or calls home, under names of the dialect's choice. */
    details: z.record(z.string(), referenceSchema).default({}),
  }),
  /** `keys.reverses` names the transaction that the item is. */
  z.strictObject({ kind: z.literal('batch-upload') }),
  /** The dialect's `banking` hook says what is asked. */
  z.strictObject({ kind: z.literal('banking') }),
  z.strictObject({ kind: z.literal('chargeback') }),
  z.strictObject({ kind: z.literal('fee-collection') }),
  z.strictObject({
    kind: z.literal('notice'),
    topic: z.string(),
    /** The step of a dispute that it reports. `next-step` is for a message that does not say which. */
    dispute: z.enum(['chargeback', 'second-presentment', 'next-step']).optional(),
  }),
  /** Defined by the specification, and answered with its "not supported" code. */
  z.strictObject({ kind: z.literal('unsupported') }),
]);
type Meaning = z.infer<typeof meaningSchema>;
export type MeaningOf<Kind extends Meaning['kind']> = Extract<Meaning, { kind: Kind }>;

/** Of the rules for one MTI whose conditions hold, the one with the most conditions applies. */
export const messageRuleSchema = z.strictObject({
  title: z.string(),
  mti: mtiSchema,
  repeat: mtiSchema.optional(),
  /** Absent for a message that gets no reply. */
  reply: mtiSchema.optional(),
  when: conditionsSchema.default([]),
  means: meaningSchema,
  /** Tried before the profile's, by result and then by family. */
  codes: codesSchema.default({}),
  ...mappingShape,
});
export type MessageRule = z.infer<typeof messageRuleSchema>;
export type MessageRuleInput = z.input<typeof messageRuleSchema>;
