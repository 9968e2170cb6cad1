// The credits, debits and transfers of the issuer's own app, and what the API told it.

/** An order in the form of a sale with no fee and no reversal, so that the balances and the funds count both alike. */
export function orderAsSale({ type, account, to, minor, name }, moment) {
  const original = { name, isApproved: false, sentAt: moment(), decidedAt: Infinity };
  const told = (isApproved) => Object.assign(original, { isApproved, decidedAt: moment() });
  return { type, card: { account }, to, minor, original, reversals: [], incrementals: [], told };
}

/** Every copy of a call that was answered must have had the same reply, and one that the call `mayGet`. */
export function checkReplies({ name, replies, mayGet }, fail) {
  const texts = new Set(replies.map((reply) => JSON.stringify(reply)));
  const [{ status, body }] = replies;
  if (texts.size > 1) fail('api', `${name} was answered ${[...texts].join(' and then ')}`);
  if (!mayGet.includes(body.code ?? status)) fail('api', `${name} was answered ${status} ${body.code}`);
  // Each reference is used once, so no reply may say that the money had moved before.
  if (body.repeated) fail('api', `${name} was taken for another order`);
}
