import * as z from 'zod';
import { decodeMessage, describeWorkbench } from '../../shared/operations/messages/decode-message.ts';
import { route } from '../route.ts';

const texts = z.array(z.string());

const partView = z.object({
  depth: z.int(),
  id: z.string(),
  name: z.string().optional(),
  value: z.string(),
  meanings: texts,
});

const elementView = z.object({
  id: z.string().meta({ description: "`header`, `mti`, `bitmap` or a field's number." }),
  name: z.string(),
  value: z.string(),
  meaning: z.string().optional(),
  span: z.object({ start: z.int(), end: z.int() }).optional().meta({ description: 'Its bytes, with any length.' }),
  isMasked: z.boolean(),
  parts: z.array(partView).meta({ description: 'Subfields or tags. Those within one follow it, one deeper.' }),
});

const decodedView = z
  .object({
    dialect: z.string(),
    link: z.string().optional(),
    fits: texts.meta({ description: 'The built-in dialects in which it is a whole message.' }),
    isWhole: z.boolean(),
    assumed: texts,
    faults: texts,
    settings: z.string().optional().meta({ description: "A link's settings, as JSON, with which it reads whole." }),
    hex: z.string().meta({ description: 'The bytes, with `**` for each that is masked or that no field claims.' }),
    bitCount: z.int(),
    bits: z.array(z.int()).meta({ description: 'The bits that are set in the bitmaps.' }),
    elements: z.array(elementView),
  })
  .meta({ id: 'DecodedMessage' });

export const workbenchRoutes = [
  route({
    method: 'get',
    path: '/v1/workbench',
    summary: 'Show which links and dialects can decode a message',
    access: 'viewer',
    response: z.object({
      links: z.array(z.object({ link: z.string(), dialect: z.string() })),
      dialects: texts,
    }),
    run: (_, perform) => perform(describeWorkbench, {}),
  }),
  route({
    method: 'post',
    path: '/v1/workbench/decode',
    summary: 'Show a pasted message field by field, masked, and store nothing',
    access: 'viewer',
    body: decodeMessage.input,
    response: decodedView,
    run: ({ body }, perform) => perform(decodeMessage, body),
  }),
];
