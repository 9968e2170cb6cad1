import * as z from 'zod';
import { checkRules } from '../../shared/operations/rules/check-rules.ts';
import type { OwnerName } from '../../shared/operations/rules/rule-owner.ts';
import { clearRules, setRules, showOwnRules, showRules } from '../../shared/operations/rules/rules.ts';
import { promoteRules, shadowRules, showShadow, withdrawRules } from '../../shared/operations/rules/shadow.ts';
import { Refusal } from '../../shared/platform/refusal.ts';
import { accountRuleSetSchema, type OwnerKind, ownerKindSchema, ruleSetSchema } from '../../shared/risk/rule.ts';
import { route } from '../route.ts';
import { timeText, toTimeText } from '../schemas.ts';

const { threshold, timeZone, rules } = accountRuleSetSchema.shape;

/** A card's rules with its product's may be more than one file can hold. */
export const ruleSetView = z.object({ threshold, timeZone, rules: z.array(rules.element) }).meta({ id: 'RuleSet' });

const draftView = z
  .object({
    draft: ruleSetView,
    since: timeText,
    shadowRules: z.array(z.string()).meta({ description: "The ids under which decisions record the draft's changes." }),
  })
  .meta({ id: 'ShadowDraft' });

const toDraftView = <Shown extends { sinceMs: number }>(shown: Shown) => ({
  ...shown,
  since: toTimeText(shown.sinceMs),
});

/** The body is the rule file itself, so the path of a fault starts within it. */
function fromWithinFile(error: unknown): never {
  if (!(error instanceof Refusal && error.property?.startsWith('ruleSet'))) throw error;
  const within = (text: string) => text.replaceAll('ruleSet.', '');
  const property = error.property === 'ruleSet' ? 'rules' : within(error.property);
  throw new Refusal(error.kind, error.code, within(error.message), { property });
}

function rulesOf<Base extends string, Body extends typeof ruleSetSchema | typeof accountRuleSetSchema>(
  kind: OwnerKind,
  base: Base,
  body: Body,
) {
  const owner = (params: Readonly<Record<string, string>>): OwnerName => ({ [kind]: Object.values(params)[0] });
  const whose = `${kind === 'account' ? 'an' : 'a'} ${kind}'s`;
  const fileIn = (given: unknown) => accountRuleSetSchema.parse(given);
  return [
    route({
      method: 'get',
      path: `/v1/${base}/rules`,
      summary: `Show ${whose} own rules`,
      access: 'viewer',
      response: ruleSetView,
      run: ({ params }, perform) => perform(showOwnRules, owner(params)),
    }),
    route({
      method: 'put',
      path: `/v1/${base}/rules`,
      summary: `Replace ${whose} rules`,
      access: 'admin',
      body,
      response: ruleSetView,
      async run({ params, body }, perform) {
        await perform(setRules, { ...owner(params), ruleSet: fileIn(body) }).catch(fromWithinFile);
        return perform(showOwnRules, owner(params));
      },
    }),
    route({
      method: 'delete',
      path: `/v1/${base}/rules`,
      summary: `Clear ${whose} rules`,
      access: 'admin',
      response: ruleSetView,
      async run({ params }, perform) {
        await perform(clearRules, owner(params));
        return perform(showOwnRules, owner(params));
      },
    }),
    route({
      method: 'get',
      path: `/v1/${base}/rules/in-force`,
      summary: `Show ${whose} rules in force, with what it inherits and what runs in shadow`,
      access: 'viewer',
      response: ruleSetView,
      run: ({ params }, perform) => perform(showRules, owner(params)),
    }),
    route({
      method: 'get',
      path: `/v1/${base}/rules/shadow`,
      summary: `Show ${whose} draft that runs in shadow`,
      access: 'viewer',
      response: draftView,
      run: async ({ params }, perform) => toDraftView(await perform(showShadow, owner(params))),
    }),
    route({
      method: 'put',
      path: `/v1/${base}/rules/shadow`,
      summary: `Run a draft of ${whose} rules in shadow`,
      access: 'admin',
      body,
      response: draftView,
      run: async ({ params, body }, perform) =>
        toDraftView(await perform(shadowRules, { ...owner(params), ruleSet: fileIn(body) }).catch(fromWithinFile)),
    }),
    route({
      method: 'delete',
      path: `/v1/${base}/rules/shadow`,
      summary: `Withdraw ${whose} draft`,
      access: 'admin',
      response: ruleSetView,
      run: ({ params }, perform) => perform(withdrawRules, owner(params)),
    }),
    route({
      method: 'post',
      path: `/v1/${base}/rules/promote`,
      summary: `Put ${whose} draft in force`,
      access: 'admin',
      response: ruleSetView,
      run: ({ params }, perform) => perform(promoteRules, owner(params)),
    }),
  ];
}

export const ruleRoutes = [
  ...rulesOf('card', 'cards/{id}', ruleSetSchema),
  ...rulesOf('account', 'accounts/{id}', accountRuleSetSchema),
  ...rulesOf('product', 'products/{name}', ruleSetSchema),
  route({
    method: 'post',
    path: '/v1/rules/check',
    summary: 'Check a rule file for a kind of owner, and store nothing',
    access: 'viewer',
    query: z.strictObject({ owner: ownerKindSchema.default('product') }),
    body: accountRuleSetSchema,
    response: ruleSetView,
    run: ({ query, body }, perform) => perform(checkRules, { ...query, ruleSet: body }).catch(fromWithinFile),
  }),
];
