import { hash } from 'node:crypto';
import { toHex } from '../../shared/hsm/algorithms/bytes.ts';
import { terminalTablesSchema } from '../../shared/model/terminal.ts';
import { saveTerminal } from '../../shared/operations/terminals/save-terminal.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { terminalTablesRef } from '../../shared/terminals/terminal-items.ts';
import { addVouchers } from '../../shared/terminals/vouchers/voucher-stock.ts';
import { desKey } from './cardholder.ts';
import { keyedPipeline } from './keyed-pipeline.ts';

export const shop = { terminalId: 'TERM0001', merchantId: 'MERCHANT0000001', currency: '840' };

/** Adds or replaces the terminal that the conformance suite's peer is, or another. */
export function addTerminal({ table }, link, details = {}, id = details.terminalId ?? shop.terminalId) {
  const by = { actor: 'test', action: 'terminals add', atMs: 0 };
  return transact(table, (unit) => saveTerminal(unit, { link, id }, { ...shop, ...details }, by));
}

/** A downloaded key in the clear. */
export const openKey = (under, cryptogram) => toHex(desKey(under).decrypt(Buffer.from(cryptogram, 'hex')));

export function caKey(index, bytes = 64) {
  const key = { name: 'TEST', rid: 'A000000003', index, modulus: 'C1'.repeat(bytes), exponent: '03' };
  const checksum = hash('sha1', Buffer.from(key.rid + index + key.modulus + key.exponent, 'hex')).toUpperCase();
  return { ...key, checksum };
}

export const powerCompany = '500149000000001';

export const phoneCompany = {
  id: '400148140000001',
  name: 'Phones',
  products: [
    { id: 'N5', name: 'Five', amountMinor: 500, stocked: true },
    { id: 'N10', name: 'Ten', amountMinor: 1_000, stocked: true },
    { id: 'PLAN', name: 'Plan', amountMinor: 700 },
  ],
};

export function stockTokens({ table, vault }, link, product, ...tokens) {
  const given = tokens.map((token, at) => ({ serial: `${product}-${at}`, token }));
  return transact(table, (unit) => addVouchers(unit, vault, { link, biller: phoneCompany.id, product }, given));
}

export const tables = {
  caKeys: [caKey('92'), caKey('94')],
  applications: [
    {
      name: 'VISA',
      aid: 'A0000000031010',
      version: '008C',
      ddol: '9F3704',
      domestic: { floorLimitMinor: 5_000, targetPercent: 10, maxTargetPercent: 50 },
      tacDefault: 'DC4000A800',
      tacDenial: '0010000000',
      tacOnline: 'DC4004F800',
    },
  ],
  billers: [
    {
      id: powerCompany,
      name: 'Power',
      prompts: [{ name: 'meter' }, { name: 'region', default: 'Lagos' }],
      products: [{ id: 'P1', name: 'Monthly', amountMinor: 2_500 }],
    },
  ],
};

export const loadTables = ({ table }, link, given = tables) =>
  transact(table, async (unit) => {
    await unit.read(terminalTablesRef(link));
    unit.put(terminalTablesRef(link), { tables: terminalTablesSchema.parse(given) });
  });

/** The production stages behind a terminal link, with one terminal on record. `pos` makes that terminal's messages. */
export async function terminalPipeline(makeTerminal, link, details) {
  const host = await keyedPipeline({ link: { settings: {}, ...link } });
  await addTerminal(host, 'demo', details);
  function send(message) {
    host.clock.nowMs += 1_000;
    return host.send(message);
  }
  const code = async (message) => (await send(message)).fields[39];
  return { ...host, send, deliver: host.send, code, pos: makeTerminal(send) };
}
