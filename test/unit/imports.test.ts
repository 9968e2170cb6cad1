import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { describe, expect, it } from 'vitest';
import { root } from '../support/docs.ts';

/** What each folder may import, beside itself. */
const below = {
  shared: [],
  events: ['shared'],
  edge: ['events', 'shared'],
  api: ['events', 'shared'],
  functions: ['api', 'events', 'shared'],
  infra: ['api', 'events', 'shared'],
  cli: ['infra', 'events', 'shared'],
  exports: ['infra', 'api', 'shared'],
};

/** The folders of `shared`. Each may import only those that stand before it, so there is no cycle among them. */
const layers = [
  'platform',
  'access',
  'iso8583',
  'hsm',
  'emv',
  'model',
  'risk',
  'dialects',
  'config',
  'cards',
  'decoding',
  'ledger',
  'switch',
  'terminals',
  'banking',
  'demo',
  'webhooks',
  'disputes',
  'clearing',
  'books',
  'operations',
];

const files = Object.keys(below).flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name)),
);

const imports = new Map(
  files.map((file) => {
    const found = [...readFileSync(join(root, file), 'utf8').matchAll(/(?:from |import\(|^import )'([^']+)'/gm)];
    return [file, found.map(([, name]) => (name.startsWith('.') ? normalize(join(dirname(file), name)) : name))];
  }),
);

const edges = [...imports].flatMap(([file, names]) =>
  names.filter((name) => imports.has(name)).map((name) => [file, name]),
);

function reachedFrom(start, reached = new Set()) {
  for (const name of imports.get(start) ?? []) if (!reached.has(name)) reachedFrom(name, reached.add(name));
  return reached;
}

describe('imports', () => {
  it('point one way', () => {
    const top = (file) => file.split('/')[0];

    expect(edges.length).toBeGreaterThan(files.length);
    expect(edges.filter(([from, to]) => top(from) !== top(to) && !below[top(from)].includes(top(to)))).toEqual([]);
  });

  it('point one way between the folders of shared', () => {
    const rank = (file) => layers.indexOf(file.split('/')[1]);

    expect(readdirSync(join(root, 'shared')).sort()).toEqual(layers.toSorted());
    expect(edges.filter(([from, to]) => from.startsWith('shared/') && rank(to) > rank(from))).toEqual([]);
  });

  it('keep the pure rules of the ledger away from the table', () => {
    const reachesTable = (file) => reachedFrom(file).has('shared/platform/table/table.ts');

    expect(reachesTable('shared/ledger/load-context.ts')).toBe(true);
    expect(files.filter((file) => file.startsWith('shared/ledger/rules/')).filter(reachesTable)).toEqual([]);
  });

  it("lead an operator's command to the table only through an operation", () => {
    const tools = /^cli\/commands\/(decode|encode|dialects|dev|demo|send|load|init|localstack)\.ts$/;
    const commands = files.filter((file) => file.startsWith('cli/commands/') && !tools.test(file));
    // These two open the table, and hand it to the operations as a port.
    const wiring = ['cli/host.ts', 'cli/operation-ports.ts'];
    const parts = new Set(commands);
    for (const file of parts) {
      for (const name of imports.get(file)) if (name.startsWith('cli/') && !wiring.includes(name)) parts.add(name);
    }
    const isStorage = (name) => /^shared\/platform\/table\/|^@aws-sdk\//.test(name);
    const touchesStorage = (name) => isStorage(name) || (imports.get(name) ?? []).some(isStorage);
    const direct = [...parts].flatMap((file) => imports.get(file).map((name) => [file, name]));

    expect([...parts]).toEqual(expect.arrayContaining(['cli/commands/cards.ts', 'cli/voucher-stock.ts']));
    expect(['shared/cards/card-items.ts', 'shared/platform/audit-records.ts'].every(touchesStorage)).toBe(true);
    expect(direct.filter(([, name]) => !/^(cli|shared\/operations)\//.test(name) && touchesStorage(name))).toEqual([]);
    expect([...parts].filter((file) => /\bopenHost\b/.test(readFileSync(join(root, file), 'utf8')))).toEqual([
      'cli/perform.ts',
    ]);
  });

  it('never lead from one function into another', () => {
    const functionOf = (file) => /^functions\/([^/]+)\//.exec(file)?.[1];

    expect(
      edges.filter(
        ([from, to]) => functionOf(from) && to.startsWith('functions/') && functionOf(from) !== functionOf(to),
      ),
    ).toEqual([]);
  });

  it('bring no AWS package into the codec, the dialects, EMV, the ledger or the risk rules', () => {
    const reachesAws = (file) => [...reachedFrom(file)].some((name) => /^@?aws-/.test(name));
    const pure = files.filter((file) =>
      /^(shared\/(iso8583|dialects|emv|hsm\/(?:algorithms|software)|ledger\/rules|risk)\/|exports\/(iso8583|emv))/.test(
        file,
      ),
    );

    expect(reachesAws('functions/risk/handler.ts')).toBe(true);
    expect(pure.filter(reachesAws)).toEqual([]);
  });

  it('bring no SQLite into what is deployed, or into a program that imports the package', () => {
    const reachesSqlite = (file) => reachedFrom(file).has('node:sqlite');

    expect(reachesSqlite('infra/local/parts/edge.ts')).toBe(true);
    expect(files.filter((file) => /^(edge|functions|exports)\//.test(file)).filter(reachesSqlite)).toEqual([]);
  });

  it('reach a dialect only through the registry, so that the pipeline names none', () => {
    const isNetwork = (file) => file.startsWith('shared/dialects/networks/');
    const importers = edges.filter(([from, to]) => isNetwork(to) && !isNetwork(from)).map(([from]) => from);

    expect(new Set(importers)).toEqual(new Set(['shared/dialects/registry.ts']));
  });
});
