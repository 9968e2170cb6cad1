import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { publishedEventSchema } from '../../events/published.ts';
import { productSchema } from '../../shared/config/product.ts';
import { parseConfig } from '../../shared/config/read-config.ts';
import { dialects } from '../../shared/dialects/registry.ts';
import { terminalTablesSchema } from '../../shared/model/terminal.ts';
import { ruleSetSchema } from '../../shared/risk/rule.ts';
import { blocks, examples, pages, root } from '../support/docs.ts';

const readLink = (link) => parseConfig({ links: { example: link } }, 'the example').links.example;
const listen = { port: 0 };

/** By the words after `json` on a block's opening line. */
const readers = {
  config: (value) => parseConfig(value, 'the example'),
  link: readLink,
  product: (value) => productSchema.parse(value),
  rules: (value) => ruleSetSchema.parse(value),
  event: (value) => publishedEventSchema.parse(value),
  tables: (value) => terminalTablesSchema.parse(value),
  dialect: (dialect) => readLink({ dialect, listen }).dialect,
  ...Object.fromEntries(
    dialects.map(({ name }) => [
      `settings ${name}`,
      (settings) => readLink({ dialect: name, settings, listen }).settings,
    ]),
  ),
};

describe("the manual's JSON", () => {
  for (const [kind, read] of Object.entries(readers)) {
    it.each(examples(`json ${kind}`))(`is accepted as ${kind} at %s`, (_where, code) => {
      expect(Object.keys(read(JSON.parse(code)))).toEqual(expect.arrayContaining(Object.keys(JSON.parse(code))));
    });
  }
});

it('has no example of a kind that no test takes', () => {
  const json = Object.keys(readers).map((kind) => `json ${kind}`);
  const kinds = ['sh', 'text output', 'ts', 'js example', 'js service', 'python', 'text', ...json];
  const isKnown = ({ info }, at) => kinds.includes(info) && (info !== 'text output' || blocks[at - 1].info === 'sh');

  expect(blocks.filter((block, at) => !isKnown(block, at)).map(({ where }) => where)).toEqual([]);
});

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.+)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(pages)('$path names only pages, headings and files that exist', ({ path, text }) => {
  const links = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, file, anchor]) => {
    const target = file === '' ? path : join(dirname(path), file);
    return (
      !existsSync(join(root, target)) ||
      (anchor && !anchorsOf(pages.find((page) => page.path === target).text).includes(anchor))
    );
  });
  const sources = [
    ...text.matchAll(/`((?:shared|events|edge|functions|infra|cli|test|bench|exports|schemas)\/[\w./-]+)`/g),
  ];

  expect([...links, ...sources.filter(([, file]) => !existsSync(join(root, file)))].map(([found]) => found)).toEqual(
    [],
  );
});
