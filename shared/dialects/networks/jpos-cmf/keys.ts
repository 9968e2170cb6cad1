import type { Posting } from '../../../model/transaction-type.ts';
import type { KeyPart, KeyRecipe } from '../../engine/profile/mapping.ts';
import type { Conditions } from '../../engine/profile/reference.ts';

const originalTrace: KeyPart[] = ['56.stan', '56.time', { at: '56.acquirer', zeros: 11 }];

/** Field 56 quotes the identity of its original, whose time is field 7 or field 12. */
export const identity = (timeField: number): KeyRecipe => ({
  parts: [{ at: 'pan', optional: true }, 'mti', 11, timeField, { at: 32, zeros: 11 }],
});

export const byOriginalData: KeyRecipe = { parts: ['pan', { at: '56.mti', foldRepeat: true }, ...originalTrace] };

/** A hold and its presentment share a life cycle, and a void must find the one of its own class. */
export const byLifeCycle = (posting: Posting, when: Conditions = []): KeyRecipe => ({
  when: [...when, { at: '21.trace', matches: '[1-9A-Za-z]' }],
  parts: ['pan', { text: posting }, '21.trace'],
});

/** A request that comes after its own stand-in advice takes the life cycle's key, so the advice has a second one. */
export const byAdvisedLifeCycle: KeyRecipe = {
  ...byLifeCycle('hold'),
  parts: ['pan', { text: 'advised hold' }, '21.trace'],
};

/** A life cycle may have several presentments, which differ in their sequence numbers, and refunds. */
export function byPresentment(when: Conditions = []): KeyRecipe[] {
  const recipe = (more: Conditions, ...parts: KeyPart[]) => {
    const shared = byLifeCycle('post', [...when, ...more]);
    return { ...shared, parts: [...shared.parts, ...parts] };
  };
  const debit = { at: '3.transactionType', matches: '^[^2]' };
  return [
    recipe([debit, { at: '21.sequence', matches: '^0*$' }]),
    recipe([debit, { at: '21.sequence', matches: '[^0]' }], '21.sequence'),
    recipe([{ at: '3.transactionType', matches: '^2' }], { text: 'credit' }, '21.sequence'),
  ];
}

export const approved: KeyRecipe = { parts: ['pan', { text: 'approved' }] };

export const earlierHold: KeyRecipe[] = [
  byLifeCycle('hold'),
  byAdvisedLifeCycle,
  byOriginalData,
  { parts: [...approved.parts, 38] },
];
