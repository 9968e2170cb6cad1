import type { CvvInput } from '../hsm.ts';
import type { CardVerification } from '../settings.ts';
import { decimalise, digits, panDigits } from './bytes.ts';
import type { Cipher } from './cipher.ts';
import { retailMac } from './mac.ts';

/** CVV and CVC1. The iCVV and CVV2 differ only in what stands for the service code. */
export function cvv(key: Cipher, pan: string, expiry: string, serviceCode: string): string {
  const data = panDigits(pan) + digits(expiry, 'the expiry date', 4) + digits(serviceCode, 'the service code', 3);
  return decimalise(retailMac(key, Buffer.from(data.padEnd(32, '0'), 'hex'), 1), 3);
}

export function cvvOfKind(
  key: Cipher,
  card: CvvInput,
  cvv2DateOrder: CardVerification['cvv2DateOrder'] = 'YYMM',
): string {
  const { pan, expiryYymm } = card;
  if (card.kind === 'cvv') return cvv(key, pan, expiryYymm, card.serviceCode);
  if (card.kind === 'icvv') return cvv(key, pan, expiryYymm, '999');
  return cvv(key, pan, cvv2DateOrder === 'YYMM' ? expiryYymm : expiryYymm.slice(2) + expiryYymm.slice(0, 2), '000');
}

/** The five decimal digits of a track's CVC3, as a function of the ATC, which the host may have to search for. */
export function cvc3(cardKey: Cipher, staticTrack: Buffer, unpredictableNumber: string): (atc: number) => string {
  const un = Buffer.from(digits(unpredictableNumber, 'the unpredictable number', 8), 'hex');
  const block = Buffer.concat([retailMac(cardKey, staticTrack, 2).subarray(6), un], 8);
  return (atc) => {
    block.writeUInt16BE(atc, 6);
    return String(cardKey.encrypt(block).readUInt16BE(6)).padStart(5, '0');
  };
}
