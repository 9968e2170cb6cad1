import { readFileSync } from 'node:fs';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { describe, expect, it } from 'vitest';
import * as z from 'zod';
import { openApiDocument } from '../../api/openapi.ts';
import { routes } from '../../api/routes.ts';
import { configSchema } from '../../shared/config/config.ts';
import { demoConfig } from '../../shared/config/demo.ts';
import { dialectFileSchema } from '../../shared/dialects/engine/dialect-file.ts';
import { profileSchema } from '../../shared/dialects/engine/profile/profile.ts';
import { wireFormatSchema } from '../../shared/iso8583/format.ts';
import { framingSchema } from '../../shared/iso8583/framing.ts';
import { accountRuleSetSchema, ruleSetSchema } from '../../shared/risk/rule.ts';
import { documented } from './shared/dialects/links.ts';

// `npm run schemas` writes the files anew.

const jsonSchemaOf = (schema, reused) =>
  z.toJSONSchema(schema, { io: 'input', ...(reused && { reused }), unrepresentable: 'any' });

const mapValues = (object, map) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
const removable = (schema) => ({ anyOf: [asPatch(schema), { type: 'null' }] });

/** In a patch nothing is required, and null removes an entry. */
function asPatch(schema) {
  if (typeof schema !== 'object') return schema;
  const {
    required: _,
    default: __,
    oneOf,
    anyOf = oneOf,
    properties,
    additionalProperties,
    items,
    $defs,
    ...rest
  } = schema;
  return {
    ...rest,
    anyOf: anyOf?.map(asPatch),
    items: asPatch(items),
    properties: properties && mapValues(properties, removable),
    additionalProperties: additionalProperties && removable(additionalProperties),
    $defs: $defs && mapValues($defs, asPatch),
  };
}

function dialectSchema() {
  const { properties: heading } = z.toJSONSchema(z.object(dialectFileSchema.shape));
  const data = z.object({ framing: framingSchema, ...wireFormatSchema.shape, ...profileSchema.shape });
  const patch = asPatch(jsonSchemaOf(data, 'ref'));
  // Further entries are allowed, since the dialect that is extended may have settings of its own.
  return { ...patch, properties: { ...heading, ...patch.properties }, required: ['name'] };
}

const schemas = {
  config: { title: 'authline configuration', ...jsonSchemaOf(configSchema) },
  dialect: { title: 'authline dialect file', ...dialectSchema() },
  rules: { title: 'authline rule file', ...jsonSchemaOf(ruleSetSchema) },
  'account-rules': { title: 'authline rule file of an account', ...jsonSchemaOf(accountRuleSetSchema) },
};
const textOf = (name) => `${JSON.stringify(schemas[name], null, 2)}\n`;
const validatorOf = (name) => new Ajv2020({ strict: false, validateFormats: false }).compile(JSON.parse(textOf(name)));

describe('the published schemas', () => {
  it.each(Object.keys(schemas))('have a current %s schema; if not, run `npm run schemas`', (name) =>
    expect(textOf(name)).toMatchFileSnapshot(`../../schemas/${name}.schema.json`),
  );

  it('have a current OpenAPI document; if not, run `npm run schemas`', () =>
    expect(`${JSON.stringify(openApiDocument(routes), null, 2)}\n`).toMatchFileSnapshot('../../schemas/openapi.json'));

  it('accept the configurations that we ship, and refuse a misspelt setting', () => {
    const isValid = validatorOf('config');
    const shipped = JSON.parse(readFileSync(new URL('../../authline.json', import.meta.url), 'utf8'));
    const misspelt = { links: { demo: { ...demoConfig.links.demo, deadline: 5 } } };
    expect([demoConfig, shipped, misspelt].map((each) => isValid(each))).toEqual([true, true, false]);
  });

  it('accept a rule file, and refuse a rule without an id', () => {
    const isValid = validatorOf('rules');
    expect(isValid(demoConfig.products['visa-controlled'].rules)).toBe(true);
    expect(isValid({ rules: [{ maxCount: 1, window: '1h' }] })).toBe(false);
  });

  it("accept the manual's dialect file and patches, and refuse a field of no known type", () => {
    const isValid = validatorOf('dialect');
    for (const page of ['dialect-files.md', 'dialects.md', 'dialects/iso87.md']) {
      expect(isValid({ name: 'bank', ...documented(page) }), JSON.stringify(isValid.errors)).toBe(true);
    }
    expect(isValid({ name: 'bank', fields: { 41: { type: 'text' } } })).toBe(false);
  });
});
