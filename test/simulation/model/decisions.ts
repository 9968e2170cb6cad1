// What a decision service heard and said, against what the peer was told and what the host published.

// The peer does not know the host's ids, so a sale and a request are matched by account and amount.
const subjectOfRequest = ({ accountId, amount }) => `${accountId} ${amount.minor}`;
export const subjectOfSale = ({ card, minor }) => `${card.account.id} ${minor}`;

export const declinedBy = (heard) => new Set(heard.filter(({ word }) => word === 'decline').map(subjectOfRequest));

const isApproval = ({ event, result }) => event === 'authorization' && result === 'approved';

/** Each approval that the peer heard needs a permit of its own, for that account and that amount. */
function checkApprovals(sales, permits, fail) {
  const left = Map.groupBy(new Map(permits.map((each) => [each.transactionId, each])).values(), subjectOfRequest);
  for (const sale of sales) {
    const { original, card, isAdvice, proposes } = sale;
    if (!original.isApproved || isAdvice || proposes || card.account.isRouted) continue;
    if (!left.get(subjectOfSale(sale))?.pop())
      fail('decisions', `${original.name} was approved without the service's word or its fallback`);
  }
}

/** `heard` is the service's record, and `published` the host's events about our own cards. */
export function checkDecisions(sales, { heard, published, fallback }, fail) {
  const permits = heard.filter(({ word }) => (word ?? fallback) === 'approve');
  checkApprovals(sales, permits, fail);
  const permitted = new Map(permits.map((each) => [each.requestId, each]));
  for (const event of published.filter(isApproval)) {
    const asked = permitted.get(event.decision?.requestId);
    if (asked?.transactionId !== event.transactionId || asked.amount.minor !== event.amount.minor)
      fail('decisions', `the approval ${event.id} is not what the service allowed`);
  }
  const told = Map.groupBy(published, ({ decision }) => decision?.requestId);
  for (const { requestId } of heard) {
    const events = told.get(requestId)?.length ?? 0;
    if (events !== 1) fail('decisions', `the request ${requestId} was followed by ${events} events`);
  }
}
