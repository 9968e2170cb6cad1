export const isLoss = (status: string): status is 'lost' | 'stolen' => status === 'lost' || status === 'stolen';

/** The status of a card that is given `wanted`. A plain block says less than a loss, so it never replaces one. */
export const keepingLoss = <Status extends string>(before: Status, wanted: Status): Status =>
  wanted === 'blocked' && isLoss(before) ? before : wanted;
