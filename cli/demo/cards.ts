import type { CardRow } from '../../shared/cards/card-file/card-row.ts';
import type { TestCard } from '../../shared/emv/test-card.ts';

export { samplePin } from '../../shared/demo/sale.ts';

const usual = { expiry: '4912', currency: '840', sequence: '00', serviceCode: '201' };

/** The cards that the demo issuer starts with. Each `pinValue` is the PVV of the sample PIN. */
export const sampleCards = {
  visa: { ...usual, pan: '4000008583000018', pinValue: '3309', product: 'visa-debit', balanceMinor: 1_000_000n },
  mastercard: {
    ...usual,
    pan: '5100008583000022',
    pinValue: '0889',
    product: 'mastercard-debit',
    balanceMinor: 1_000_000n,
  },
  controlled: {
    ...usual,
    pan: '4000018583000033',
    pinValue: '5476',
    product: 'visa-controlled',
    balanceMinor: 1_000_000n,
  },
  empty: { ...usual, pan: '4000008583000042', pinValue: '8736', product: 'visa-debit', balanceMinor: 0n },
  stolen: {
    ...usual,
    pan: '4000008583000059',
    pinValue: '6174',
    product: 'visa-debit',
    balanceMinor: 1_000_000n,
    status: 'stolen',
  },
} as const satisfies Record<string, CardRow>;

export const testCardOf = ({ pan, expiry, sequence, serviceCode }: { pan: string } & typeof usual): TestCard => ({
  pan,
  expiryYymm: expiry,
  psn: sequence,
  serviceCode,
});
