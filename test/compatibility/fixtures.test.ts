import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { eventJson, labelOf, unseal } from '../../events/envelope.ts';
import { eventSchema } from '../../events/events.ts';
import { route } from '../../events/route.ts';
import { audit } from '../../shared/books/audit.ts';
import { compileLink } from '../../shared/dialects/compile-link.ts';
import { dialects } from '../../shared/dialects/registry.ts';
import { decrypt } from '../../shared/platform/kms/gcm.ts';
import { parseSettings, readJsonFile } from '../../shared/platform/settings-file.ts';
import { fromAttributes, toAttributes } from '../../shared/platform/table/attributes.ts';
import { itemFormat } from '../../shared/platform/table/item-kind.ts';
import { ruleSetSchema } from '../../shared/risk/rule.ts';
import { balancesOf } from '../conformance/issuer.ts';
import { root } from '../support/docs.ts';
import { readFixtures } from './fixture.ts';
import { fixtureHost } from './host.ts';

/** Every kind of item that the source defines, exported or not. */
const kinds = vi.hoisted(() => new Map());
vi.mock(import('../../shared/platform/table/item-kind.ts'), async (importOriginal) => {
  const original = await importOriginal();
  const itemKind = (name, ...rest) => kinds.set(name, original.itemKind(name, ...rest)).get(name);
  return { ...original, itemKind };
});
for (const path of globSync(join(root, '{shared,events,functions,edge,cli,api}/**/*.ts'))) {
  if (readFileSync(path, 'utf8').includes('itemKind(')) await import(/* @vite-ignore */ path);
}

const fixtures = readFixtures();

describe('the newest fixture, which `npm run fixture` records,', () => {
  const { items, events, folder } = fixtures.at(-1);
  const missing = (defined, present) => defined.filter((name) => !present.includes(name));

  it('has every kind of item, in the format that this build writes', () => {
    expect(new Set(items.map(({ kind }) => kind.S))).toEqual(new Set(kinds.keys()));
    expect(new Set(items.map(({ format }) => Number(format.N)))).toEqual(new Set([itemFormat]));
  });

  it('has every type of event', () => {
    const types = eventSchema.options.map(({ shape }) => shape.type.value);
    const queued = events.map(({ body }) => labelOf(body).type);
    expect(missing(types, queued)).toEqual([]);
  });

  it('has a link of every dialect', () => {
    const spoken = Object.values(readJsonFile(join(folder, 'authline.json')).links).map(({ dialect }) => dialect);
    const names = dialects.map(({ name }) => name);
    expect(missing(names, spoken)).toEqual([]);
  });
});

describe.each(fixtures)('what release $release left', (fixture) => {
  let host;
  beforeAll(async () => {
    host = await fixtureHost(fixture);
  });

  /** Runs an event to its end, and holds the reply and the card's balances to what the fixture says of them. */
  async function expectEffect(event, { answer, pan, balances }) {
    const reply = (await host.run(event)).find(({ type }) => type === 'reply');
    if (answer) {
      const { codec, interpret } = compileLink(host.ports.config.links[reply.attempt.link]);
      expect(interpret(codec.unpack(Buffer.from(reply.frame, 'base64'))).outcome).toMatchObject(answer);
    }
    if (balances) expect(await balancesOf(host, pan)).toMatchObject(balances);
  }

  it('has items that lose nothing when they are read and written back', () => {
    for (const attributes of fixture.items) {
      const item = fromAttributes(attributes);
      const kind = kinds.get(item.kind);
      const written = kind.toItem({ pk: item.pk, sk: item.sk }, kind.parse(item), item.version);
      const { format: _, ...contents } = attributes;
      expect(toAttributes(written), `${item.kind} ${item.pk}`).toMatchObject(contents);
    }
  });

  it('has a rule file that loses nothing when it is read', () => {
    const rules = readJsonFile(join(fixture.folder, 'rules.json'));
    expect(parseSettings(ruleSetSchema, rules, 'rules.json')).toMatchObject(rules);
  });

  it.each(fixture.probes)('on $link, $title', ({ link, frame, ...expected }) =>
    expectEffect(host.arrival(link, Buffer.from(frame, 'hex')), expected),
  );

  it.each(fixture.events.map((each) => [labelOf(each.body).type, each]))(
    'has a queued %s that unseals whole, and runs',
    async (_, { body, ...expected }) => {
      const { event, key } = await unseal(body, host.transitKeys);
      const { type, id, job, sealed } = JSON.parse(body);
      const sent = sealed ? JSON.parse(decrypt(key.clear, sealed, `${type}:${id}`)) : { type, job };
      expect(JSON.parse(eventJson(event))).toMatchObject(sent);
      if (route(event) !== 'edge') await expectEffect(event, expected);
    },
  );

  it('has then logged no failure, and has a clean audit', async () => {
    expect(host.logged.filter((id) => id.endsWith('-failed'))).toEqual([]);
    const { entries, differences } = await audit(host.table);
    expect(differences).toEqual([]);
    expect(entries).toBeGreaterThan(fixture.items.filter(({ kind }) => kind.S === 'journal').length);
  });
});
