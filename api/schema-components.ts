import * as z from 'zod';

const objectSchema = z.record(z.string(), z.unknown());

const wrapperSchema = z.object({
  properties: z.record(z.string(), objectSchema).default({}),
  required: z.array(z.string()).default([]),
  $defs: z.record(z.string(), objectSchema).default({}),
});

/** A format says it better than its pattern, and no reader needs the limits of JavaScript's integers. */
function withoutNoise({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }): void {
  if (jsonSchema.format === 'date-time') delete jsonSchema.pattern;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
}

/**
 * OpenAPI 3.1 takes the JSON Schema that zod writes, except that shared definitions move to `components`. A schema is
 * shared if it has an `id` in its `meta`, or contains itself.
 */
export function schemaComponents() {
  const schemas: Record<string, object> = {};

  /** Each property's schema, and whether it is required. Definitions that have no id are named after `owner`. */
  function propertiesOf(object: z.ZodObject, owner: string) {
    const nameOf = (id: string) => id.replace(/^__schema/, owner);
    const text = JSON.stringify(z.toJSONSchema(z.object(object.shape), { io: 'input', override: withoutNoise }));
    const moved = text.replace(/"#\/\$defs\/([^"]+)"/g, (_, id: string) => `"#/components/schemas/${nameOf(id)}"`);
    const { properties, required, $defs } = wrapperSchema.parse(JSON.parse(moved));
    for (const [id, { id: _, ...schema }] of Object.entries($defs)) {
      const earlier = schemas[nameOf(id)];
      if (earlier && JSON.stringify(earlier) !== JSON.stringify(schema))
        throw new Error(`two schemas have the id ${id}`);
      schemas[nameOf(id)] = schema;
    }
    return Object.entries(properties).map(([name, schema]) => ({ name, required: required.includes(name), schema }));
  }

  const schemaOf = (whole: z.ZodType, owner: string) => propertiesOf(z.object({ whole }), owner)[0]?.schema;

  return { schemas, propertiesOf, schemaOf };
}
