import type { Card } from './card.ts';
import type { PanVault } from './pan-vault.ts';

/** The encrypted number is bound to the card's id, so it cannot be moved to another card's item. */
export const withKeptPan = (vault: PanVault, card: Card, pan: string) => ({
  ...card,
  encryptedPan: card.encryptedPan ?? vault.encrypt(pan, card.id),
});

/** Undefined for a card that release 0.1.0 stored, until it next pays or its row is imported again. */
export const keptPanOf = (vault: PanVault, { id, encryptedPan }: Card): string | undefined =>
  encryptedPan === undefined ? undefined : vault.decrypt(encryptedPan, id);
