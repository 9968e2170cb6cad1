import { cardholderRef, memberRef } from '../../shared/banking/member-items.ts';
import type { Link } from '../../shared/config/link.ts';
import { sampleTerminalOn } from '../../shared/demo/shop.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { toHex } from '../../shared/hsm/algorithms/bytes.ts';
import { demoCipher, demoKeys, demoTerminalKey } from '../../shared/hsm/key-store/demo-keys.ts';
import { sessionKeyRef } from '../../shared/hsm/key-store/payment-keys.ts';
import { importCards } from '../../shared/operations/cards/import-cards.ts';
import { enrol } from '../../shared/operations/members/enrol.ts';
import { resetAccessCode } from '../../shared/operations/members/members.ts';
import { saveTerminal } from '../../shared/operations/terminals/save-terminal.ts';
import { transact } from '../../shared/platform/table/unit-of-work.ts';
import { terminalRef } from '../../shared/terminals/terminal-items.ts';
import type { Host } from '../host.ts';
import { sampleCards, samplePin } from './cards.ts';
import { loadDemoKeys } from './keys.ts';

type DemoHost = Pick<Host, 'table' | 'kmsKey' | 'config' | 'vault'>;

const cardsOn = ({ config }: DemoHost) =>
  Object.values(sampleCards).filter(({ product }) => product in config.products);

/** Loads the demo's keys, and its cards as far as the configuration has their products. Doing so again changes nothing. */
export async function seedDemo(host: DemoHost): Promise<void> {
  const nowMs = Date.now();
  await loadDemoKeys(host, nowMs);
  await importCards(cardsOn(host), { table: host.table, vault: await host.vault(), nowMs });
}

async function addTerminal({ table }: DemoHost, name: string, link: Link): Promise<void> {
  const dialect = compileLink(link);
  if (!dialect.terminals.known) return;
  const row = sampleTerminalOn(dialect);
  const id = dialect.terminals.idOf(row);
  const by = { actor: 'authline', action: 'demo terminal', atMs: Date.now() };
  await transact(table, async (unit) => {
    if (!(await unit.read(terminalRef(name, id)))) await saveTerminal(unit, { link: name, id }, row, by);
    const pinKey = sessionKeyRef(name, 'pin', row.terminalId);
    if (link.pin?.key !== demoTerminalKey.name || (await unit.read(pinKey))) return;
    // So that a first client can send a PIN before it has learnt to download a key.
    unit.put(pinKey, { cryptogram: toHex(demoCipher(demoTerminalKey).encrypt(demoCipher(demoKeys.zonePin).key)) });
  });
}

const memberName = 'Sample Member';

async function addMembers(host: DemoHost, link: Link): Promise<void> {
  const { banking } = compileLink(link).demo;
  if (!banking) return;
  const [vault, by] = [await host.vault(), { actor: 'authline', atMs: Date.now() }];
  for (const { pan } of cardsOn(host)) {
    const { id, account } = banking.memberOf(pan);
    await transact(host.table, async (unit) => {
      if ((await unit.read(memberRef(id))) || (await unit.read(cardholderRef(vault.cardId(pan))))) return;
      await enrol(unit, vault, { id, name: memberName, pan, account: { ...account, description: 'Sample' } }, by);
    });
    await transact(host.table, async (unit) => {
      const member = await unit.read(memberRef(id));
      if (member?.name === memberName && !member.accessCode) await resetAccessCode(unit, vault, id, samplePin, by);
    });
  }
}

/** Adds the terminal and the members without which a link's dialect serves no sample. What is there stays as it is. */
export async function seedPeers(host: DemoHost): Promise<void> {
  for (const [name, link] of Object.entries(host.config.links).filter(([, { listen }]) => listen)) {
    await addTerminal(host, name, link);
    await addMembers(host, link);
  }
}
