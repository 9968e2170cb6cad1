import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { productOf } from '../../cards/card.ts';
import { withCvv2Unlocked } from '../../cards/cvv2-tries.ts';
import { changePin } from '../../cards/pin-change.ts';
import type { Config } from '../../config/config.ts';
import { demoConfig } from '../../config/demo.ts';
import type { Product } from '../../config/product.ts';
import { hasChip } from '../../emv/track.ts';
import type { ChosenPin, EncryptedPin } from '../../hsm/hsm.ts';
import { conflict, invalid } from '../../platform/refusal.ts';
import { operation } from '../operation.ts';
import type { CardDataPorts } from '../ports.ts';
import { panOf, withHsm } from './card-secrets.ts';
import { changeCard, oneCardSchema, refuseEndedOrLost } from './change-card.ts';

export const pinInput = z.string().regex(/^\d{4,12}$/, 'expected 4 to 12 digits');
export const pinBlockInput = z.string().regex(/^([0-9A-Fa-f]{16}){1,2}$/, 'expected 16 hex digits, or 32 for format 4');

function encryptedPin({ demo }: Config, { issuing }: Product, block: string, pan: string): EncryptedPin {
  const settings = issuing?.pinBlock ?? (demo ? ({ ...demoConfig.links.demo.pin, format: 0 } as const) : undefined);
  if (settings) return { ...settings, scheme: 'zone', block, pan };
  const message = "the card's product names no key for PIN blocks in `issuing.pinBlock`";
  throw conflict('no-pin-block-key', message, { property: 'pinBlock' });
}

/** Sets a PIN without the old one, and gives back the tries. A chip that holds the PIN gets it by script. */
export const setPin = operation(
  oneCardSchema
    .extend({ pin: pinInput.optional(), pinBlock: pinBlockInput.optional() })
    .refine(({ pin, pinBlock }) => (pin === undefined) !== (pinBlock === undefined), {
      path: ['pin'],
      error: 'expected either a PIN or a PIN block',
    }),
  (ports: CardDataPorts, by, { card: name, pin: digits, pinBlock = '' }) =>
    changeCard(ports, { ...by, action: 'cards set-pin' }, name, async (card, { vault }) => {
      refuseEndedOrLost(card);
      const product = productOf(ports.config, card);
      const method = product.pin;
      if (!method) throw conflict('no-pin-settings', "the card's product has no `pin` settings");
      const pan = panOf(vault, card);
      const pin: ChosenPin | EncryptedPin = digits
        ? { digits, pan }
        : encryptedPin(ports.config, product, pinBlock, pan);
      const storageKey = hasChip(card) && (card.type ?? 'physical') === 'physical' ? product.pinStorageKey : undefined;
      const [reference, stored] = await withHsm(ports, (hsm) =>
        Promise.all([
          hsm.generatePinReference(pin, method),
          storageKey === undefined ? undefined : hsm.storePin(pin, storageKey),
        ]),
      );
      if (!reference) {
        const message = 'the block holds no PIN for this card under the configured key and format';
        throw invalid('unreadable-pin-block', message, { property: 'pinBlock' });
      }
      const changed = changePin(card, { value: reference.value, stored }, randomUUID(), by.atMs);
      // No reversal may bring the old PIN back.
      const after = { ...changed, lastPinChange: undefined, wrongPins: 0 };
      return { after, detail: { hadPin: card.pinValue !== undefined } };
    }),
);

/** Gives back the tries at the PIN and at the CVV2, and leaves the status alone. */
export const unblockPin = operation(oneCardSchema, (ports, by, { card: name }) =>
  changeCard(ports, { ...by, action: 'cards unblock-pin' }, name, (card) => {
    refuseEndedOrLost(card);
    if (card.wrongPins === 0 && !card.wrongCvv2s) return undefined;
    return { after: { ...withCvv2Unlocked(card), wrongPins: 0 }, detail: { wrongPins: card.wrongPins } };
  }),
);
