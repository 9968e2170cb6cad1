import * as z from 'zod';
import { maskFreeText } from './free-text.ts';

export const entryModeSchema = z.enum([
  'unknown',
  'keyed',
  'stripe',
  'fallback',
  'chip',
  'contactless',
  'contactless-stripe',
  'e-commerce',
  'on-file',
]);

export const channelSchema = z.enum(['pos', 'atm', 'e-commerce', 'mail-or-phone', 'recurring', 'banking']);

/** Where and how a card was used. Text is trimmed, and absent rather than blank. */
export const acceptorSchema = z.object({
  entryMode: entryModeSchema,
  /** The terminal can read a contact chip, however it read this card. */
  chipCapable: z.boolean().optional(),
  channel: channelSchema,
  mcc: z.string().optional(),
  merchantId: z.string().optional(),
  terminalId: z.string().optional(),
  name: z.string().optional(),
  /** ISO 3166-1 alpha-2, whichever form the message used. */
  country: z.string().optional(),
  acquirerId: z.string().optional(),
});
export type Acceptor = z.infer<typeof acceptorSchema>;

/** A merchant writes its name freely, so that may hold a card's number. */
export const storedAcceptor = (acceptor: Acceptor): Acceptor => ({
  ...acceptor,
  name: acceptor.name && maskFreeText(acceptor.name),
});
