import { randomInt } from 'node:crypto';

/** A clearing file in CSV that presents these sales, each `{ pan, major, approvalCode }`. */
export function presentments(sales) {
  const [day, id] = [new Date().toISOString().slice(0, 10), randomInt(1e8, 1e9)];
  const sum = sales.reduce((total, { major }) => total + major, 0);
  const rows = sales.map(
    ({ pan, major, approvalCode = '' }, at) =>
      `purchase,R${id}-${at},${pan},${day},${major}.00,USD,${approvalCode},Corner Shop,`,
  );
  const head = 'type,reference,pan,date,amount,currency,approval_code,merchant_name,count';
  return Buffer.from([head, ...rows, `trailer,F${id},,,${sum}.00,,,,${sales.length}`].join('\n'));
}
