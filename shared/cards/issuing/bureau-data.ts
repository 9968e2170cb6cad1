import { formatTrack, hasChip } from '../../emv/track.ts';
import type { Hsm } from '../../hsm/hsm.ts';
import type { CardVerification } from '../../hsm/settings.ts';
import type { Card } from '../card.ts';

/** Track 1 has 2 to 26 upper-case characters for the name, as SURNAME/GIVEN NAMES. A space and a slash mean none. */
function trackName(name = ''): string {
  const plain = name
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[^A-Z0-9 .'/-]/g, '');
  const words = plain.split(' ').filter(Boolean);
  const written = plain.includes('/') ? words.join(' ') : `${words.pop() ?? ' '}/${words.join(' ')}`;
  return written.slice(0, 26).padEnd(2);
}

/** The tracks have no sentinels. Their discretionary data is zeros up to the place where the host looks for the CVV. */
export async function cardDataForBureau(hsm: Hsm, settings: CardVerification, card: Card, pan: string) {
  const { expiry, sequence, serviceCode, name } = card;
  const common = { pan, expiryYymm: expiry, serviceCode };
  const generate = (kind: 'cvv' | 'icvv' | 'cvv2') => hsm.generateCvv(settings, { ...common, kind });
  const [cvv, icvv, cvv2] = await Promise.all([generate('cvv'), generate('icvv'), generate('cvv2')]);
  const track = (value: string) => ({ ...common, discretionary: '0'.repeat(settings.trackCvvOffset) + value });
  return {
    ...{ pan, expiry, sequence, serviceCode, name, cvv2 },
    track1: formatTrack({ ...track(cvv), name: trackName(name) }),
    track2: formatTrack(track(cvv)),
    /** For tag 57. */
    chipTrack2: hasChip(card) ? formatTrack(track(icvv)) : undefined,
  };
}
