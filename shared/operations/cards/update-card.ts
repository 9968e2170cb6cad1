import * as z from 'zod';
import { addressDigests } from '../../cards/address.ts';
import { labelChangesInput, refusePansIn, relabelled } from '../labels.ts';
import { operation } from '../operation.ts';
import { changeCard, oneCardSchema } from './change-card.ts';

/** For address verification. Only keyed hashes of it are stored, so it cannot be read back. */
export const addressInput = z.strictObject({
  postalCode: z
    .string()
    .regex(/^[A-Za-z0-9 -]{1,20}$/, 'expected up to 20 letters A to Z, digits, spaces and hyphens')
    .optional(),
  street: z.string().max(200).optional(),
});

export const updateCardDetails = operation(
  oneCardSchema.extend({ ...labelChangesInput, address: addressInput.optional() }),
  (ports, by, { card: name, address: given, ...labels }) =>
    changeCard(ports, { ...by, action: 'cards update' }, name, async (card, { unit, vault }) => {
      await refusePansIn(unit, vault, labels);
      const { after, changed } = relabelled(card, labels);
      const address = given ? addressDigests(vault, card.id, given) : card.address;
      const hasMoved = address?.postalCode !== card.address?.postalCode || address?.street !== card.address?.street;
      const parts = hasMoved ? [...changed, 'address'] : changed;
      return parts.length === 0 ? undefined : { after: { ...after, address }, detail: { changed: parts.join(', ') } };
    }),
);
