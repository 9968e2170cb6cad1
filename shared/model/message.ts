import * as z from 'zod';
import { batchPositionSchema } from './batch-position.ts';
import { minorSchema } from './money.ts';

/** What people quote to find a message. Holds no card data. */
export const traceSchema = z.object({
  mti: z.string(),
  stan: z.string().optional(),
  rrn: z.string().optional(),
  transmittedAt: z.string().optional(),
});

/** People quote these numbers with or without their leading zeros. */
export const unpadded = (number: string): string => number.trim().replace(/^0+/, '');

/**
 * Keys are opaque strings that the dialect builds from a message. They may contain the PAN, so they travel sealed and
 * are stored as keyed hashes, within the scope of one link.
 */
export const message = z.object({
  /** Equal for a message and its repeats. */
  identity: z.string(),
  /** A digest of all but the MTI, the MAC and the secrets: tells a repeat from another message with the same identity. */
  fingerprint: z.string(),
  trace: traceSchema,
  position: batchPositionSchema.optional(),
  /** Its number in the batch that the peer is transferring, from 1. */
  transferSequence: z.int().optional(),
});

/** The keys (identities or aliases) under which the message that this one refers to may be known, best first. */
export const originals = z.array(z.string()).min(1).max(8);

/** Settled between acquirer and issuer, in the currency of the totals. Positive is owed to the acquirer. */
export const fees = z.array(z.object({ kind: z.enum(['transaction', 'processing']), minor: minorSchema })).default([]);
export type Fees = z.infer<typeof fees>;
export const optionalFees = fees.unwrap().optional();
